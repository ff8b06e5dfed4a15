import { asDynamicGroup, invalid, Refusal, type Group, type NewEvent } from '#domain';
import type { DirectoryStore } from '#storage';
import type { Caller } from '../callers/caller.js';
import { containersOf } from '../callers/privileges.js';
import { allObjects } from '../state/all-objects.js';
import type { StateReader } from '../state/state-reader.js';

/** Deleting a member ends their membership of any group. All else is the rule's to decide. */
export async function requireNotByHand(state: StateReader, event: NewEvent): Promise<void> {
  if (event.type !== 'MemberAdded' && event.type !== 'MemberRemoved') return;
  const group = asDynamicGroup(await state.object(event.subject));
  if (!group) return;
  if (event.type === 'MemberRemoved' && !(await state.find(event.data.id, 'user', 'group'))) return;
  throw invalid(
    `The members of ${group.displayName} follow its membership rule, and cannot be added or removed by hand.`,
  );
}

/**
 * Refuses a state in which a dynamic group holds a role. `changed` are the groups and roles through
 * which one could have come to. Whoever can edit a user could otherwise make an administrator.
 */
export async function requireNoRole(
  state: StateReader,
  changed: readonly NewEvent[],
  groups: readonly Group[],
): Promise<void> {
  const haveRole = async (ids: readonly string[]): Promise<boolean> =>
    (await containersOf(state, ids)).some(({ objectType }) => objectType === 'directoryRole');
  const isNearRole =
    changed.some(({ objecttype }) => objecttype === 'directoryRole') ||
    (await haveRole(changed.map(({ subject }) => subject)));
  if (!isNearRole || !(await haveRole(groups.map(({ id }) => id)))) return;
  throw invalid(
    'A dynamic group cannot hold a directory role, either itself or through a group that it is in.',
  );
}

/**
 * An exclusion from conditional access is a privilege. So a change to a user may earn one only if
 * its author could have given it by hand, to a member of an ordinary group.
 */
export async function requireNoExclusion(
  store: DirectoryStore,
  state: StateReader,
  caller: Caller,
  joinedIds: readonly string[],
): Promise<void> {
  if (joinedIds.length === 0 || caller.permissions.has('GroupMember.ReadWrite.All')) return;
  const policies = await allObjects(store, state.log, { types: ['conditionalAccessPolicy'] });
  const excluded = new Set(
    policies.flatMap((each) =>
      each.state === 'disabled' ? [] : each.conditions.users.excludeGroups,
    ),
  );
  if (excluded.size === 0) return;
  const outer = (await containersOf(state, joinedIds)).map(({ id }) => id);
  if (![...joinedIds, ...outer].some((id) => excluded.has(id))) return;
  throw new Refusal(
    'forbidden',
    'This change would give the user a dynamic group that a conditional access policy excludes, which also needs GroupMember.ReadWrite.All.',
  );
}
