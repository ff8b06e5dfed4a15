import { expect } from 'vitest';
import { ENTERPRISE } from '../../../support/scim.js';
import type { Scene } from './changes.js';

const isUser = (object: any) => object['@odata.type'] === '#microsoft.graph.user';

/** The job's scope as Graph shows it, with none of delivery's own code. */
export async function readScope({ graph }: Scene, assigned: { has(id: string): boolean }) {
  const select = '$select=id,mailNickname,userPrincipalName,jobTitle,accountEnabled';
  const [users, listed] = await Promise.all([
    graph.list(`/users?${select}&$expand=manager`),
    graph.list('/groups'),
  ]);
  const groups = await Promise.all(
    listed.map(async (group) => ({
      ...group,
      below: await graph.list(`/groups/${group.id}/transitiveMembers`),
    })),
  );
  const below = groups.flatMap((group) => (assigned.has(group.id) ? group.below : []));
  const isInScope = ({ id }: any) => assigned.has(id) || below.some((each) => each.id === id);
  return {
    users,
    active: users.filter((user) => user.accountEnabled && isInScope(user)),
    groups: groups.filter(isInScope),
  };
}

/** An account's `externalId` is its user's `mailNickname`, which no change touches. */
export function expectTargetToEqual(
  { target }: Scene,
  { users, active, groups }: Awaited<ReturnType<typeof readScope>>,
) {
  const accounts = [...target.users.values()];
  const nicknames = accounts.map(({ externalId }) => externalId).sort();
  expect(nicknames).toEqual([...new Set(nicknames)]);

  const accountOf = (object: any) => {
    const user = users.find(({ id }) => id === object?.id);
    return accounts.find(({ externalId }) => externalId === user?.mailNickname);
  };
  const shown = accounts.filter((account) => account.active);
  expect(shown.map((a) => [a.externalId, a.userName, a.title ?? null]).sort()).toEqual(
    active.map((user) => [user.mailNickname, user.userPrincipalName, user.jobTitle]).sort(),
  );
  for (const user of active.filter(({ manager }) => active.some(({ id }) => id === manager?.id))) {
    const manager = accountOf(user)[ENTERPRISE]?.manager?.value;
    expect(manager, `the manager of ${user.mailNickname}`).toBe(accountOf(user.manager).id);
  }

  const held = [...target.groups.values()].map(({ displayName }) => displayName);
  expect(held.map((name) => [name, target.membersOf(name)]).sort()).toEqual(
    groups
      .map(({ displayName, below }) => [
        displayName,
        below
          .filter(isUser)
          .flatMap((user: any) => accountOf(user)?.userName ?? [])
          .sort(),
      ])
      .sort(),
  );
}
