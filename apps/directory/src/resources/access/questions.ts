import { isBuiltIn, type ServicePrincipal, type User, type AppRoleAssignment } from '#domain';
import type { ApplicationAccessResponse, UserAccessResponse } from '#schema';
import { objectsAmong, pagesOf } from './id-pages.js';
import type { Moment } from './moment.js';
import { Nesting } from './nesting.js';
import { verdictOn } from './verdict.js';

/** Work that reads nothing is charged as one link for this many steps. */
const STEPS_A_LINK = 20;

function byEnd(
  assignments: readonly AppRoleAssignment[],
  end: 'principalId' | 'resourceId',
): Map<string, AppRoleAssignment[]> {
  const found = new Map<string, AppRoleAssignment[]>();
  for (const each of assignments)
    if (!found.get(each[end])?.push(each)) found.set(each[end], [each]);
  return found;
}

/** The users whom an assignment reaches, or all if none is required, from the id after `after`. */
export async function* usersOf(
  moment: Moment,
  principal: ServicePrincipal,
  after?: string,
): AsyncGenerator<UserAccessResponse> {
  const app = { principal, application: await moment.applicationOf(principal) };
  const all = await moment.assignments({ end: 'resourceId', ids: [principal.id] });
  const held = byEnd(all, 'principalId');
  const toGroups = all.filter(({ principalType }) => principalType === 'Group');
  const nesting = await Nesting.below(moment, [...byEnd(toGroups, 'principalId').keys()]);
  const { groupIds } = nesting;
  const sources = [
    ...groupIds.map((id) => moment.membersOf(id, after)),
    ...(principal.appRoleAssignmentRequired
      ? [pagesOf(held.keys(), after)]
      : moment.idsOf('user', after)),
  ];
  for await (const [user, among] of objectsAmong(moment, 'user', sources)) {
    const { id, displayName = null, userPrincipalName } = user;
    const chains = nesting.chainsFrom(among.flatMap((index) => groupIds[index] ?? []));
    const assignments = [id, ...chains.keys()].flatMap((each) => held.get(each) ?? []);
    moment.meter.follow((chains.size + assignments.length) / STEPS_A_LINK, 1);
    await moment.meter.pause();
    yield { id, displayName, userPrincipalName, ...verdictOn(user, app, assignments, chains) };
  }
}

/** The applications that a user is assigned to or that require no assignment, in the same way. */
export async function* applicationsOf(
  moment: Moment,
  user: User,
  after?: string,
): AsyncGenerator<ApplicationAccessResponse> {
  const nesting = await Nesting.above(moment, user.id);
  const chains = nesting.chainsFrom(nesting.parentsOf(user.id));
  const ids = [user.id, ...chains.keys()];
  const held = byEnd(await moment.assignments({ end: 'principalId', ids }), 'resourceId');
  const sources = moment.idsOf('servicePrincipal', after);
  for await (const [principal] of objectsAmong(moment, 'servicePrincipal', sources)) {
    const { id, displayName = null, appId, appRoleAssignmentRequired } = principal;
    if (isBuiltIn(principal) || (appRoleAssignmentRequired && !held.has(id))) continue;
    await moment.meter.pause();
    const app = { principal, application: await moment.applicationOf(principal) };
    yield { id, displayName, appId, ...verdictOn(user, app, held.get(id) ?? [], chains) };
  }
}
