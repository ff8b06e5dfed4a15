import { expect, test } from 'vitest';
import { GLOBAL_ADMINISTRATOR, PASSWORD_METHOD_ID } from '#domain';
import { asksForCode, asksToEnrol } from '../../support/authenticator.js';
import { createDelegatedClient } from '../../support/delegated.js';
import { eventually } from '../../support/eventually.js';
import { useSharedDeployment } from '../../support/shared-deployment.js';
import { UserAgent } from '../../support/user-agent.js';
import { methodsPath, StepUpScene } from './scene.js';

const deployment = useSharedDeployment();
const scene = new StepUpScene(deployment);

const WRITE = 'UserAuthenticationMethod.ReadWrite.All';
const REPORT = '/reports/authenticationMethods/userRegistrationDetails';
const ADMINISTRATORS = `/directoryRoles(roleTemplateId='${GLOBAL_ADMINISTRATOR}')`;

async function pathOfFirst(user: any, collection: string) {
  const [{ id }] = await scene.tenant.graph.list(methodsPath(user, collection));
  return `${methodsPath(user, collection)}/${id}`;
}

test('every kind of method is listed, with no secret', async () => {
  const { user } = await scene.enrolled();
  await scene.givePass(user);
  const lastUsedDateTime = expect.stringMatching(/^20/);
  const of = (type: string) => ({ '@odata.type': `#${type}AuthenticationMethod` });
  expect(await scene.tenant.graph.list(methodsPath(user))).toMatchObject([
    { ...of('microsoft.graph.password'), id: PASSWORD_METHOD_ID, password: null },
    { ...of('microsoft.graph.softwareOath'), secretKey: null, lastUsedDateTime },
    { ...of('tenantry.recoveryCode'), remainingCodes: 10 },
    { ...of('microsoft.graph.fido2'), displayName: 'Blue key', passkeyType: 'synced' },
    {
      ...of('microsoft.graph.temporaryAccessPass'),
      ...{ temporaryAccessPass: null, lifetimeInMinutes: 60, isUsableOnce: false, isUsable: true },
    },
  ]);
});

test('a removed method stops counting at once, and the last factor takes the codes along', async () => {
  const { tenant, url } = scene;
  const { user, agent, passkey } = await scene.enrolled();
  await tenant.setDelay('1h');
  const app = await pathOfFirst(user, 'softwareOathMethods');
  const misplaced = app.replace('softwareOath', 'fido2');
  expect((await tenant.graph.send('DELETE', misplaced)).status).toBe(404);
  await tenant.applied.delete(app);
  await tenant.applied.delete(await pathOfFirst(user, 'fido2Methods'));
  await tenant.setDelay(null);
  expect(await tenant.graph.list(methodsPath(user))).toHaveLength(1);
  expect(asksToEnrol(await agent.open(url))).toBe(true);
  const other = new UserAgent();
  expect((await passkey.use(other, await other.open(url))).code).toBe('AADSTS500121');
});

test('removed recovery codes no longer work', async () => {
  const { user, app } = await scene.enrolled();
  await scene.tenant.applied.delete(await pathOfFirst(user, 'recoveryCodeMethods'));
  const agent = new UserAgent();
  const page = await agent.signIn(scene.url, user);
  expect((await agent.submit(page, { otp: app.recoveryCodes[0]! })).code).toBe('AADSTS500121');
});

test("managing a user's methods or sessions needs all of that user's privileges", async () => {
  const { tenant } = scene;
  const { graph } = await tenant.createClient([WRITE]);
  const { user } = await scene.enrolled();
  const [session] = await graph.list(`/users/${user.id}/signInSessions`);
  const requests = [
    ['POST', methodsPath(user, 'temporaryAccessPassMethods')],
    ['DELETE', await pathOfFirst(user, 'softwareOathMethods')],
    ['DELETE', `/users/${user.id}/signInSessions/${session.id}`],
  ] as const;
  const statuses = () =>
    Promise.all(requests.map(async ([method, path]) => (await graph.send(method, path)).status));
  await tenant.addMember(ADMINISTRATORS, user.id);
  expect(await statuses()).toEqual([403, 403, 403]);
  await tenant.applied.delete(`${ADMINISTRATORS}/members/${user.id}/$ref`);
  expect(await statuses()).toEqual([201, 204, 204]);
});

test("a signed-in user reads their own methods, but even an administrator's token changes none", async () => {
  const { tenant } = scene;
  const { user } = await scene.enrolled();
  const reader = await createDelegatedClient(tenant, 'UserAuthenticationMethod.Read');
  const own = (await reader.signIn(user)).graph;
  expect(await own.list('/me/authentication/fido2Methods')).toHaveLength(1);
  const others = methodsPath({ id: tenant.admin.userPrincipalName });
  expect((await own.send('GET', others)).status).toBe(403);

  await tenant.addMember(ADMINISTRATORS, user.id);
  const client = await createDelegatedClient(tenant, 'Directory.AccessAsUser.All');
  const { graph } = await client.signIn(user);
  for (const [method, path] of [
    ['POST', '/me/authentication/temporaryAccessPassMethods'],
    ['POST', `${methodsPath({ id: user.userPrincipalName })}/${PASSWORD_METHOD_ID}/resetPassword`],
    ['DELETE', await pathOfFirst(user, 'fido2Methods')],
  ]) {
    const { status, body } = await graph.send(method!, path!);
    expect([status, body.error.message]).toEqual([403, expect.stringContaining('/login/account')]);
  }
});

test('a signed-in administrator resets a password, which keeps the second factor', async () => {
  const { tenant, url } = scene;
  const { user } = await scene.enrolled();
  const reset = `${methodsPath(user)}/${PASSWORD_METHOD_ID}/resetPassword`;
  expect((await tenant.graph.send('POST', reset, {})).status).toBe(403);
  const { graph } = await (await createDelegatedClient(tenant, WRITE)).signIn(tenant.admin);
  const { status, headers, body } = await graph.with({ prefer: 'wait=30' }).send('POST', reset, {});
  expect(status).toBe(202);
  expect((await graph.get(headers.get('location')!)).status).toBe('succeeded');
  const page = await new UserAgent().signIn(url, { ...user, password: body.newPassword });
  expect(page.form?.action).toContain('new-password');
  expect(await graph.list(methodsPath(user, 'softwareOathMethods'))).toHaveLength(1);
});

test('sessions are listed until they end, and one can be ended alone', async () => {
  const { tenant, url } = scene;
  const { user, agent } = await scene.enrolled();
  const halfway = new UserAgent();
  await halfway.signIn(url, user);
  const path = `/users/${user.id}/signInSessions`;
  const sessions = await tenant.graph.list(path);
  expect(sessions).toMatchObject([
    { methods: ['password'], isMultiFactor: false },
    { methods: ['password', 'totp', 'passkey'], isMultiFactor: true },
  ]);
  await tenant.graph.delete(`${path}/${sessions[1].id}`);
  expect((await agent.open(url)).asksForPassword).toBe(true);
  expect(asksForCode(await halfway.open(url))).toBe(true);
  await tenant.graph.post(`/users/${user.id}/revokeSignInSessions`);
  expect(await tenant.graph.list(path)).toEqual([]);
});

test('the report pages through the enabled users who have no second factor', async () => {
  const { tenant } = scene;
  const named = (name: string) => ({ userPrincipalName: `report-${name}@${tenant.domain}` });
  const [, administrator, { user }] = await Promise.all([
    tenant.createUser(named('a')),
    tenant.createUser(named('b')),
    scene.enrolled(named('c')),
    tenant.createUser({ ...named('d'), accountEnabled: false }),
    tenant.createUser(named('e')),
  ]);
  await tenant.addMember(ADMINISTRATORS, administrator.id);
  const lettersOf = async (filter: string) => {
    const path = `${REPORT}?$top=1&$filter=startswith(userPrincipalName,'report-') and ${filter}`;
    return (await tenant.graph.list(path)).map((row) => row.userPrincipalName[7]).join('');
  };
  expect(await lettersOf('isMfaRegistered eq false')).toBe('abe');
  expect(await lettersOf('isMfaRegistered eq false and isAdmin eq true')).toBe('b');
  expect(await tenant.graph.get(`${REPORT}/${user.id}`)).toMatchObject({
    ...{ isAdmin: false, isMfaRegistered: true, isPasswordlessCapable: true, userType: 'member' },
    methodsRegistered: ['softwareOneTimePasscode', 'passKeySynced'],
  });
});

test('the report misses nobody in a tenant that takes several reads', async () => {
  const { graph, domain, admin } = await deployment.createTenant();
  const names = Array.from({ length: 300 }, (_, index) => `user${1000 + index}`);
  const changes = names.map((name) => ({
    ...{ action: 'upsert', type: 'user', onPremisesImmutableId: name },
    properties: {
      accountEnabled: true,
      displayName: name,
      mailNickname: name,
      userPrincipalName: `${name}@${domain}`,
    },
  }));
  await graph.post('/tenantry/dirsync', { changes });
  expect(await graph.send('GET', '/users/$count')).toMatchObject({ text: '301' });
  const rows = await graph.list(`${REPORT}?$top=280&$filter=isMfaRegistered eq false`);
  expect(rows.map((row) => row.userPrincipalName)).toEqual([
    admin.userPrincipalName,
    ...changes.map(({ properties }) => properties.userPrincipalName),
  ]);
});

test('secrets are sealed, shown nowhere, and gone with a purge', async () => {
  const { tenant } = scene;
  const { graph } = tenant;
  const { user, app, passkey } = await scene.enrolled();
  const { temporaryAccessPass } = await scene.givePass(user);
  const stores = await deployment.openStores();
  const [stored] = (await stores.directory!.objects(tenant.id, [user.id])) as any[];
  await stores.close();
  const sealed = stored.authenticationMethods.flatMap(
    (each: any) => each.sealedSecret ?? each.sealedDigests ?? each.sealedDigest ?? [],
  );
  expect(sealed).toHaveLength(12);
  const codes = [temporaryAccessPass, ...app.recoveryCodes];
  const plain = [app.secret, ...codes, ...codes.map((code) => code.replaceAll('-', ''))];
  const foundIn = (text: string, secrets: string[]) => secrets.filter((one) => text.includes(one));

  const views = await Promise.all([
    graph.get(`/users/${user.id}?$select=*`),
    graph.list('/users/delta?$select=*'),
    graph.list(methodsPath(user)),
    graph.list('/tenantry/events'),
    graph.get(`/tenantry/history?objectId=${user.id}`),
    tenant.ops.list('/events'),
  ]);
  const shown = JSON.stringify(views) + deployment.logs;
  expect(shown).toContain('AuthenticationMethodAdded');
  expect(foundIn(shown, [...plain, ...sealed])).toEqual([]);
  expect(foundIn(await deployment.storedBytes(), [...plain, ...sealed])).toEqual(sealed);

  await graph.delete(`/users/${user.id}`);
  await tenant.applied.delete(`/directory/deletedItems/${user.id}`);
  await eventually(async () =>
    expect(foundIn(await deployment.storedBytes(), [...sealed, passkey.id])).toEqual([]),
  );
});
