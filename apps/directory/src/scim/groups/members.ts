import { isGuid, live } from '#domain';
import { giveWay } from '#limiter';
import type { UnitOfWork } from '../../core/commits/unit-of-work.js';
import type { StateReader } from '../../core/state/state-reader.js';
import { addLinks, removeLinks } from '../../resources/references/reference.commands.js';
import { quoted, ScimError } from '../protocol/scim-error.js';
import type { MemberChange } from './group-change.js';

/** A request is one commit, during which the tenant's other writes wait. */
export const MOST_MEMBER_CHANGES = 5000;
const MOST_LISTED = 100_000;

export interface Member {
  readonly id: string;
  readonly objectType: 'user' | 'group';
}

/** SCIM has no contacts or service principals, so such members are neither shown nor removed. */
export function membersAmong(state: StateReader, ids: readonly string[]): Promise<Member[]> {
  return state.pickFrom(ids.filter(isGuid), (object) => {
    const member = live(object, 'user', 'group');
    return member && { id: member.id, objectType: member.objectType };
  });
}

/** Returns the ids of all the direct members, in order. */
export async function memberIdsOf(state: StateReader, from: string): Promise<string[]> {
  const ids: string[] = [];
  for await (const page of state.linkPages({ relation: 'member', from })) {
    if (ids.push(...page.map(({ to }) => to)) <= MOST_LISTED) continue;
    throw new ScimError(
      'tooMany',
      `The group ${from} has more than ${MOST_LISTED} members. Read it with excludedAttributes=members, and change it by adding and removing members.`,
    );
  }
  return ids;
}

export async function linkedAmong(
  state: StateReader,
  from: string,
  ids: Iterable<string>,
): Promise<string[]> {
  const linked: string[] = [];
  for (const to of ids) {
    await giveWay(state.log);
    if (isGuid(to) && (await state.isLinked({ relation: 'member', from, to }))) linked.push(to);
  }
  return linked;
}

function checkCount(changes: number): void {
  if (changes <= MOST_MEMBER_CHANGES) return;
  throw new ScimError(
    'tooMany',
    `One request may add and remove at most ${MOST_MEMBER_CHANGES} members. Send the rest in another.`,
  );
}

/** Adding a member again, or removing someone who is none, changes nothing and is no error. */
export async function changeMembers(
  work: UnitOfWork,
  id: string,
  { replacesAll, wanted }: MemberChange,
): Promise<void> {
  const { tenant } = work;
  if (!replacesAll) checkCount(wanted.size);
  const held = new Set(
    await (replacesAll ? memberIdsOf(tenant, id) : linkedAmong(tenant, id, wanted.keys())),
  );
  const joining = [...wanted].flatMap(([each, stays]) => (stays && !held.has(each) ? each : []));
  const unwanted = [...held].filter((each) => !wanted.get(each));
  checkCount(joining.length + unwanted.length);
  const known = new Set((await membersAmong(tenant, joining)).map((member) => member.id));
  for (const stranger of joining.filter((each) => !known.has(each))) {
    await giveWay(tenant.log);
    // A client's list may still hold someone who was deleted, and must still remove the others.
    if (isGuid(stranger) && (await work.isGone(stranger))) continue;
    throw new ScimError('invalidValue', `The member ${quoted(stranger)} is no user or group here.`);
  }
  const leaving = (await membersAmong(tenant, unwanted)).map((member) => member.id);
  const link = { relation: 'member', from: { type: 'group', id } } as const;
  await addLinks(work, { ...link, to: joining.filter((each) => known.has(each)) });
  await removeLinks(work, { ...link, to: leaving });
}
