import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DEFAULT_APP_ROLE_ID } from '#domain';
import { eventually } from '../../support/eventually.js';
import { fuzzing } from '../../support/fuzzing.js';
import { useSharedDeployment } from '../../support/shared-deployment.js';
import { signInUrl, UserAgent } from '../../support/user-agent.js';
import { byRule, SALES } from '../dynamic-groups/scene.js';
import { logLength, ref } from '../graph/scene.js';
import { appRole, assign, REPLY } from '../sign-in/scene.js';
import { applicationsOf, rowOf, usersOf } from './scene.js';

const deployment = useSharedDeployment();

test('after any changes, both answers are what the STS decides, and stay so as the past', async () => {
  const tenant = await deployment.createTenant();
  const { graph } = tenant;
  const role = appRole('Reader');
  const required = { appRoleAssignmentRequired: true };
  const users = await Promise.all([1, 2, 3].map(() => tenant.createUser({ department: 'Sales' })));
  const groups = await Promise.all([byRule(SALES), {}, {}].map((each) => tenant.createGroup(each)));
  const apps = [
    await tenant.createPrincipal({ ...required, appRoles: [role] }),
    await tenant.createPrincipal(required),
  ];
  await tenant.addMember(`/groups/${groups[1].id}`, groups[0].id);
  await assign(tenant, apps[0].id, groups[1].id, role.id);
  await assign(tenant, apps[1].id, groups[2].id);

  const among = fc.constantFrom;
  const idIn = (...all: any[]) => among(...all.map(({ id }) => id as string));
  const [user, group, app] = [idIn(...users), idIn(...groups.slice(1)), idIn(...apps)];
  const [member, anything] = [idIn(...users, ...groups), idIn(...users, ...groups, ...apps)];
  const mostly = among(true, true, false);
  const assignments = (id: string) => `/servicePrincipals/${id}/appRoleAssignedTo`;
  const change = fc.oneof<fc.Arbitrary<() => Promise<{ status: number } | void>>[]>(
    fc.tuple(user, fc.record({ department: among('Sales', 'Legal'), accountEnabled: mostly })).map(
      ([id, body]) =>
        () =>
          graph.send('PATCH', `/users/${id}`, body),
    ),
    fc.tuple(app, fc.record({ appRoleAssignmentRequired: mostly, accountEnabled: mostly })).map(
      ([id, body]) =>
        () =>
          graph.send('PATCH', `/servicePrincipals/${id}`, body),
    ),
    mostly.map(
      (isEnabled) => () =>
        graph.send('PATCH', `/servicePrincipals/${apps[0].id}`, {
          appRoles: [{ ...role, isEnabled }],
        }),
    ),
    fc.tuple(group, member).map(([id, to]) => async () => {
      const added = await graph.send('POST', `/groups/${id}/members/$ref`, ref(to));
      return added.status < 300 ? added : graph.send('DELETE', `/groups/${id}/members/${to}/$ref`);
    }),
    fc.tuple(app, member).map(([resourceId, principalId]) => async () => {
      const held = (await graph.send('GET', assignments(resourceId))).body.value ?? [];
      const own = held.find((each: any) => each.principalId === principalId);
      if (own) return graph.send('DELETE', `${assignments(resourceId)}/${own.id}`);
      const appRoleId = resourceId === apps[0].id ? role.id : DEFAULT_APP_ROLE_ID;
      return graph.send('POST', assignments(resourceId), { resourceId, principalId, appRoleId });
    }),
    anything.map((id) => () => graph.send('DELETE', `/directoryObjects/${id}`)),
    fc.constant(async () => {
      for (const { id } of [...users, ...groups, ...apps])
        await graph.send('POST', `/directory/deletedItems/${id}/restore`);
    }),
  );

  /** A user or an application that is deleted has no answer. */
  const orNone = (error: Error) => (/ 404\b/.test(error.message) ? [] : Promise.reject(error));
  const answersAt = async (asOf?: number) => ({
    ofApps: await Promise.all(apps.map((each) => usersOf(tenant, each, asOf, 2).catch(orNone))),
    ofUsers: await Promise.all(
      users.map((each) => applicationsOf(tenant, each, asOf, 2).catch(orNone)),
    ),
  });
  const agents = users.map(() => new UserAgent());
  const moments = new Map<number, unknown>();
  const reasons = new Set<string>();
  const patch = (path: string, body: object) => () => graph.send('PATCH', path, body);
  const [first, second] = apps.map(({ id }) => `/servicePrincipals/${id}`) as [string, string];
  // These meet every reason, whatever the seed is.
  const scripted = [
    [patch(`/users/${users[0].id}`, { accountEnabled: false })],
    [patch(first, { appRoles: [{ ...role, isEnabled: false }] })],
    [patch(first, { accountEnabled: false }), patch(second, { appRoleAssignmentRequired: false })],
    [patch(first, { accountEnabled: true, appRoles: [role] }), patch(second, required)],
  ];
  const random = fc.sample(fc.array(change, { minLength: 3, maxLength: 3 }), fuzzing(12));
  for (const round of [...scripted, ...random]) {
    for (const make of round) expect((await make())?.status ?? 200).toBeLessThan(500);
    await eventually(async () => expect((await tenant.ops.get('/sync')).pending).toBe(0));
    const answers = await answersAt();
    moments.set(await logLength(tenant), answers);
    for (const [u, person] of users.entries()) {
      // A deleted user's password would count as a wrong guess, and lock the name.
      const isDeleted = (await graph.send('GET', `/users/${person.id}`)).status === 404;
      for (const [a, principal] of apps.entries()) {
        const row = rowOf(answers.ofApps[a]!, person);
        const mirrored = rowOf(answers.ofUsers[u]!, principal);
        expect([mirrored?.reason, mirrored?.assignments]).toEqual([row?.reason, row?.assignments]);
        const url = signInUrl(deployment, { wtrealm: principal.realm, wreply: REPLY });
        const visit = await (isDeleted ? agents[u]!.open(url) : agents[u]!.signIn(url, person));
        expect(visit.wresult !== undefined, visit.words).toBe(row?.isAdmitted ?? false);
        reasons.add(row?.reason ?? 'none');
      }
    }
  }
  expect([...reasons].sort()).toEqual([
    'applicationDisabled',
    'assigned',
    'none',
    'openToAll',
    'roleDisabled',
    'userDisabled',
  ]);

  for (const { id } of [...groups, ...apps]) {
    await graph.send('DELETE', `/directoryObjects/${id}`);
    await graph.delete(`/directory/deletedItems/${id}`);
  }
  for (const [position, answers] of moments) expect(await answersAt(position)).toEqual(answers);
}, 600_000);
