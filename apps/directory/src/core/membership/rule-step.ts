import {
  event,
  linked,
  live,
  unlinked,
  type Group,
  type NewEvent,
  type RuleProgress,
  type Subject,
} from '#domain';
import { giveWay } from '#limiter';
import type { DirectoryStore } from '#storage';
import type { StateReader } from '../state/state-reader.js';
import { candidatesFor } from './candidates.js';
import { CompiledRule } from './compiled-rule.js';

/** One commit checks this many members and this many users, so that it stays short. */
const A_STEP = 500;
const AT_ONCE = 100;

/** The tenant as a commit has drafted it so far. */
export type Drafted = StateReader & { readonly uncommitted: readonly NewEvent[] };

/** The store's pages miss the users and members that earlier commands of this commit brought. */
function draftedIds({ uncommitted }: Drafted, groupId: string): string[] {
  return uncommitted.flatMap((each) => {
    if (each.type === 'MemberAdded') return each.subject === groupId ? each.data.id : [];
    return each.objecttype === 'user' ? each.subject : [];
  });
}

/** Returns the events that take those objects out of the group, or those that put them in. */
async function corrections(
  state: StateReader,
  group: Group,
  ids: readonly string[],
  stage: 'removing' | 'adding',
): Promise<NewEvent[]> {
  const rule = await CompiledRule.of(group.membershipRule);
  const isAdding = stage === 'adding';
  const events: NewEvent[] = [];
  for (let start = 0; start < ids.length; start += AT_ONCE) {
    const moved: Subject[] = [];
    for (const object of await state.objects(ids.slice(start, start + AT_ONCE))) {
      await giveWay(state.log);
      const user = live(object, 'user');
      if ((user !== undefined && (await rule.admits(state, user))) === isAdding) moved.push(object);
    }
    const areMembers = await Promise.all(
      moved.map(({ id }) => state.isLinked({ relation: 'member', from: group.id, to: id })),
    );
    for (const object of moved.filter((_, at) => areMembers[at] !== isAdding))
      events.push((isAdding ? linked : unlinked)('member', group, object));
  }
  return events;
}

/**
 * Returns the events of the next step in applying a group's rule, which end with its progress.
 * The progress is stored with the step, so any process can take the next one.
 */
export async function nextRuleStep(
  store: DirectoryStore,
  state: Drafted,
  group: Group,
  from: RuleProgress,
): Promise<NewEvent[]> {
  let progress = from;
  const events: NewEvent[] = [];
  const check = async (stage: 'removing' | 'adding', page: string[]): Promise<number> => {
    const ids = new Set([...page, ...(progress.after ? [] : draftedIds(state, group.id))]);
    const found = await corrections(state, group, [...ids], stage);
    events.push(...found);
    return found.length;
  };
  if (progress.stage === 'removing') {
    const end = { relation: 'member', from: group.id, after: progress.after } as const;
    const ids = (await store.links(state.log, { ...end, limit: A_STEP })).map(({ to }) => to);
    const removed = progress.removed + (await check('removing', ids));
    const after = ids[A_STEP - 1];
    progress = after
      ? { ...progress, removed, after, checked: progress.checked + A_STEP }
      : { ...progress, removed, after, checked: 0, stage: 'adding' };
  }
  if (progress.stage === 'adding') {
    const rule = await CompiledRule.of(group.membershipRule);
    const page = { after: progress.after, limit: A_STEP };
    const { users, after } = await candidatesFor(store, state.log, rule, page);
    const ids = users.map(({ id }) => id);
    const added = progress.added + (await check('adding', ids));
    const checked = progress.checked + ids.length;
    progress = { ...progress, added, after, checked, stage: after ? 'adding' : 'done' };
  }
  const { after, ...rest } = progress;
  const ruleProgress = after ? progress : rest;
  return [...events, event('MembershipRuleProgressed', group, { ruleProgress })];
}
