import { beforeAll, expect, test } from 'vitest';
import { createDelegatedClient, type DelegatedClient } from '../../support/delegated.js';
import { CLUSTERED, useDeployment } from '../../support/deployment.js';
import { eventually } from '../../support/eventually.js';
import { Api } from '../../support/http.js';
import { tenantry } from '../../support/process.js';
import { PASSWORD, unique, type TestTenant } from '../../support/tenant.js';
import { Shell } from '../cli/shell.js';
import { assign } from '../sign-in/scene.js';

const deployment = useDeployment(['--trust-proxy', '127.0.0.1,::1']);
const DAY_MS = 86_400_000;

let tenant: TestTenant;
let client: DelegatedClient;
let [regular, mistyping, absent, lapsed]: any[] = [];

async function signIn({ userPrincipalName }: any, password: string, address = '192.0.2.1') {
  const answer = await fetch(`${deployment.urls.sts}/${tenant.id}/oauth2/v2.0/token`, {
    method: 'POST',
    headers: { 'x-forwarded-for': address },
    body: new URLSearchParams({
      ...{ grant_type: 'password', client_id: client.application.appId, scope: 'User.ReadWrite' },
      ...{ username: userPrincipalName, password },
    }),
  });
  const { access_token: token } = (await answer.json()) as { access_token?: string };
  return new Api(tenant.graph.base, { authorization: `Bearer ${token}` });
}

async function activityOf({ id }: any) {
  return (await tenant.graph.get(`/users/${id}?$select=signInActivity`)).signInActivity;
}

const idsOf = (items: any[]) => items.map(({ id }) => id);
const signInsWhere = (filter: string) => tenant.graph.list(`/auditLogs/signIns?$filter=${filter}`);

beforeAll(async () => {
  tenant = await deployment.createTenant();
  client = await createDelegatedClient(tenant, 'User.ReadWrite');
  [regular, mistyping, absent, lapsed] = await Promise.all(
    Array.from({ length: 4 }, () => tenant.createUser()),
  );
  await signIn(regular, PASSWORD);
  await signIn(mistyping, 'Wrong-pass-1');
  // A cluster's clock cannot be moved, so the old sign-in is put straight into the store.
  const stores = await eventually(() => deployment.openStores());
  const at = Date.now() - 100 * DAY_MS;
  await stores.signIns.noteActivity([
    { tenantId: tenant.id, userId: lapsed.id, kind: 'successful', at, traceId: 'old' },
  ]);
  await stores.close();
  await eventually(async () => {
    expect(await activityOf(mistyping)).not.toBeNull();
    expect(await signInsWhere(`userId eq '${mistyping.id}'`)).toHaveLength(1);
  });
});

test('signInActivity tells a success from an attempt, and needs its own permission', async () => {
  const [record] = await signInsWhere(`userId eq '${regular.id}'`);
  expect(await activityOf(regular)).toMatchObject({
    lastSignInDateTime: record.createdDateTime,
    lastSuccessfulSignInDateTime: record.createdDateTime,
    lastSuccessfulSignInRequestId: record.correlationId,
    lastNonInteractiveSignInDateTime: null,
  });
  expect(await activityOf(mistyping)).toMatchObject({ lastSuccessfulSignInDateTime: null });
  expect(await activityOf(absent)).toBeNull();

  const { graph } = await tenant.createClient(['User.Read.All']);
  const filter = '$filter=signInActivity/lastSignInDateTime ge 2020-01-01T00:00:00Z';
  for (const options of ['$select=id,signInActivity', filter]) {
    expect((await graph.send('GET', `/users?${options}`)).status).toBe(403);
  }
  expect(await graph.get(`/users/${regular.id}?$select=*`)).not.toHaveProperty('signInActivity');
});

test('an earlier moment has no sign-in activity', async () => {
  const past = tenant.graph.with({ 'tenantry-as-of': new Date().toISOString() });
  const user = await past.get(`/users/${regular.id}?$select=id,signInActivity`);
  expect(user.id).toBe(regular.id);
  expect(user).not.toHaveProperty('signInActivity');
});

test('users are filtered by their activity', async () => {
  const limit = new Date(Date.now() - 90 * DAY_MS).toISOString();
  const where = async (filter: string) =>
    idsOf(await tenant.graph.list(`/users?$top=1&$filter=signInActivity/${filter}`)).sort();
  expect(await where(`lastSuccessfulSignInDateTime le ${limit}`)).toEqual([lapsed.id]);
  expect(await where(`lastSignInDateTime ge ${limit}`)).toEqual(idsOf([regular, mistyping]).sort());
  expect(await where(`lastSignInDateTime ge ${limit} and id eq '${regular.id}'`)).toEqual([
    regular.id,
  ]);
});

test('sign-ins are filtered by time, user, application and outcome', async () => {
  const ofClient = `appId eq '${client.application.appId}'`;
  const [failed, ...others] = await signInsWhere(`${ofClient} and status/errorCode ne 0`);
  expect(others).toEqual([]);
  expect(failed).toMatchObject({ userId: mistyping.id, status: { errorCode: 50126 } });
  const at = failed.createdDateTime;
  expect(await signInsWhere(`${ofClient} and createdDateTime lt ${at}`)).toMatchObject([
    { userPrincipalName: regular.userPrincipalName, status: { errorCode: 0 } },
  ]);
  expect(await Shell.in(tenant).json(`sign-ins --since ${at} --until ${at}`)).toMatchObject([
    { userId: mistyping.id },
  ]);
});

test('only an account that is known to be unused is called inactive', async () => {
  const shell = Shell.in(tenant);
  const listed: any[] = await shell.json('inactive');
  const statusOf = ({ id }: any) => listed.find((each) => each.id === id)?.status;
  expect([regular, mistyping, absent, lapsed].map(statusOf)).toEqual([
    undefined,
    'new',
    'new',
    'inactive',
  ]);
  expect(idsOf(await shell.json('inactive --status inactive'))).toEqual([lapsed.id]);
  expect(await shell.json('inactive --status inactive --days 120')).toEqual([]);
  expect(await shell.refused(1, 'inactive --days 9999')).toContain('from 1 to 3650');
  expect(await tenant.graph.list('/tenantry/inactiveUsers?$top=1')).toEqual(listed);
});

test("a purged person's data is in no answer and no store", async () => {
  const [displayName, oldTitle, jobTitle] = [unique('Name'), unique('Old'), unique('New')];
  const address = '198.51.100.77';
  const person = await tenant.createUser({ displayName, jobTitle: oldTitle });
  const [path, name] = [`/users/${person.id}`, person.userPrincipalName];
  await tenant.graph.patch(path, { jobTitle });
  await tenant.addMember(`/groups/${(await tenant.createGroup()).id}`, person.id);
  await assign(tenant, client.principal.id, person.id);
  await tenant.graph.send('PATCH', `/users/${name}`, { [jobTitle]: displayName });
  await tenant.graph.send('POST', '/users', tenant.newUser({ userPrincipalName: name }));
  const own = await signIn(person, PASSWORD, address);
  await own.patch('/me', { preferredLanguage: 'en-GB' });
  await own.send('DELETE', `/users/${regular.id}`);

  const traces = [displayName, oldTitle, jobTitle, name, address];
  const lists = [
    'auditLogs/directoryAudits',
    'auditLogs/signIns',
    'tenantry/signIns',
    'tenantry/inactiveUsers',
  ];
  const answered = async () => {
    const text = JSON.stringify(await Promise.all(lists.map((at) => tenant.graph.list(`/${at}`))));
    return traces.filter((each) => text.includes(each));
  };
  const stored = async () => {
    const bytes = await deployment.storedBytes();
    return traces.filter((each) => bytes.includes(each));
  };
  await eventually(async () => {
    expect(await answered()).toEqual(traces);
    expect(await activityOf(person)).not.toBeNull();
  });
  expect(await stored()).toEqual(traces);

  await tenant.graph.delete(path);
  await tenant.applied.delete(`/directory/deletedItems/${person.id}`);
  expect(await answered()).toEqual([]);
  expect(
    await tenant.graph.list(`/auditLogs/directoryAudits?$filter=actor eq '${person.id}'`),
  ).toMatchObject(Array(2).fill({ initiatedBy: { user: { displayName: null } } }));
  await eventually(async () => {
    if (!CLUSTERED) await tenantry(['compact'], deployment.variables);
    expect(await stored()).toEqual([]);
  });
  const stores = await eventually(() => deployment.openStores());
  expect(await stores.signIns.activityOf(tenant.id, [person.id])).toEqual([]);
  await stores.close();
});
