import { linked, unlinked, type Group, type NewEvent, type User } from '#domain';
import { giveWay } from '#limiter';
import type { StateReader } from '../state/state-reader.js';
import { CompiledRule } from './compiled-rule.js';

export interface Moves {
  /** They put the user into exactly those of the groups whose rules admit them. */
  readonly events: readonly NewEvent[];
  readonly joinedIds: readonly string[];
  /** All of the groups that admit the user. */
  readonly groupIds: readonly string[];
}

export async function movesOf(
  state: StateReader,
  user: User,
  groups: readonly Group[],
): Promise<Moves> {
  const ids = new Set(groups.map(({ id }) => id));
  const held = new Set<string>();
  for await (const page of state.linkPages({ relation: 'member', to: user.id }))
    for (const { from } of page) if (ids.has(from)) held.add(from);
  const leaves: NewEvent[] = [];
  const joins: NewEvent[] = [];
  const groupIds: string[] = [];
  for (const group of groups) {
    await giveWay(state.log);
    const belongs = await (await CompiledRule.of(group.membershipRule)).admits(state, user);
    if (belongs) groupIds.push(group.id);
    if (held.has(group.id) && !belongs) leaves.push(unlinked('member', group, user));
    if (!held.has(group.id) && belongs) joins.push(linked('member', group, user));
  }
  return {
    events: [...leaves, ...joins],
    joinedIds: joins.map(({ subject }) => subject),
    groupIds,
  };
}
