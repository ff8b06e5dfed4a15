import { expect, it } from 'vitest';
import { PERMISSIONS } from '#domain';
import { useSharedDeployment } from '../../support/shared-deployment.js';
import { Api } from '../../support/http.js';
import { newGroup, PASSWORD, unique, type TestTenant } from '../../support/tenant.js';
import { signInUrl, UserAgent } from '../../support/user-agent.js';
import { DENIED, idsOf, invalid, listed, outcome } from '../graph/answers.js';
import { logLength, mirror, newCertificate, newFederation, ref, rolePath } from '../graph/scene.js';
import { userWithMethods } from '../routes/user-with-methods.js';

const deployment = useSharedDeployment();

const wordsOf = (changes: any[]) => changes.map(({ description }) => description).sort();
const codesOf = (skipped: any[]) => [...new Set(skipped.map(({ code }) => code))].sort();
const rollBack = (tenant: TestTenant, body: object) =>
  tenant.applied.post('/tenantry/rollback', body);

it("undoes one caller's changes, and lists what others changed since", async () => {
  const tenant = await deployment.createTenant();
  const script = await tenant.createClient(['User.ReadWrite.All', 'Group.ReadWrite.All']);
  const ada = await tenant.createUser({ jobTitle: 'Clerk', city: 'Oslo' });
  const ben = await tenant.createUser();
  const sales = await tenant.createGroup({ displayName: 'Sales' });
  await tenant.addMember(`/groups/${sales.id}`, ben.id);
  const to = await logLength(tenant);

  await script.graph.patch(`/users/${ada.id}`, { jobTitle: 'Wrong', city: 'Wrong' });
  await script.graph.delete(`/users/${ben.id}`);
  const rule = { groupTypes: ['DynamicMembership'], membershipRule: 'user.city -eq "Bergen"' };
  await script.graph.post('/groups', newGroup({ displayName: 'Unused', ...rule }));
  const used = await script.graph.post('/groups', newGroup({ displayName: 'Used' }));
  await tenant.graph.patch(`/users/${ada.id}`, { city: 'Bergen', department: 'Legal' });
  await tenant.addMember(`/groups/${used.id}`, ada.id);

  const [adas, bens] = [ada, ben].map((user) => `the user ${user.userPrincipalName}`);
  const diff = await tenant.graph.get(`/tenantry/diff?from=${to}&objectId=${ben.id}`);
  expect(wordsOf(diff.changes)).toEqual([
    `Deleted ${bens}.`,
    `Removed ${bens} as a member of the group Sales.`,
  ]);
  const done = await rollBack(tenant, { to, actor: script.id });
  expect(wordsOf(done.changes)).toEqual([
    `Add ${bens} as a member of the group Sales.`,
    `Change jobTitle of ${adas} from "Wrong" to "Clerk".`,
    'Delete the group Unused.',
    `Restore ${bens}.`,
  ]);
  expect(wordsOf(done.skipped)).toEqual([
    `Change city of ${adas} from "Bergen" to "Oslo".`,
    'Delete the group Used.',
  ]);
  expect(codesOf(done.skipped)).toEqual(['changedSince']);
  expect(await tenant.graph.get(`/users/${ada.id}?$select=*`)).toMatchObject({
    ...{ jobTitle: 'Clerk', city: 'Bergen', department: 'Legal' },
  });
  expect(await listed(tenant.graph, `/groups/${sales.id}/members`)).toEqual([ben.id]);
});

it('rolls one object back, and makes no plan but the one that was shown', async () => {
  const tenant = await deployment.createTenant();
  const [one, two] = [await tenant.createGroup(), await tenant.createGroup()];
  const to = await logLength(tenant);
  for (const { id } of [one, two])
    await tenant.graph.patch(`/groups/${id}`, { displayName: 'New' });
  const asked = { to, objectId: one.id };
  const { plan } = await tenant.ops.post('/rollback', { ...asked, dryRun: true });
  await tenant.graph.patch(`/groups/${one.id}`, { description: 'Meanwhile' });
  const head = await logLength(tenant);
  expect((await tenant.ops.send('POST', '/rollback', { ...asked, plan })).status).toBe(409);
  const misspelt = { to, actor: unique('nobody') };
  expect(await outcome(tenant.ops, 'POST', '/rollback', misspelt)).toEqual(
    invalid('is not the id'),
  );
  expect(await logLength(tenant)).toBe(head);

  await tenant.ops.post('/rollback', asked);
  const nameOf = async ({ id }: any) => (await tenant.graph.get(`/groups/${id}`)).displayName;
  expect([await nameOf(one), await nameOf(two)]).toEqual([one.displayName, 'New']);
});

it('brings back no password, session, credential, token or second factor', async () => {
  const tenant = await deployment.createTenant();
  const { graph, applied } = tenant;
  const [user, blocked] = [await tenant.createUser(), await tenant.createUser()];
  const [client, enrolled] = [await tenant.createClient(), await userWithMethods(tenant)];
  const url = signInUrl(deployment, {
    wtrealm: (await tenant.createPrincipal()).realm,
    wreply: 'https://app.test/reply',
  });
  const [agent, blockedAgent] = [new UserAgent(), new UserAgent()];
  expect((await agent.signIn(url, user)).wresult).toContain(user.id);
  expect((await blockedAgent.signIn(url, blocked)).wresult).toContain(blocked.id);
  const newToken = () => graph.post('/tenantry/scimTokens', { displayName: unique('Token ') });
  const revoked = await newToken();
  const to = await logLength(tenant);

  const passwordProfile = { password: `${PASSWORD}2`, forceChangePasswordNextSignIn: false };
  await applied.patch(`/users/${user.id}`, { passwordProfile });
  await applied.post(`/users/${user.id}/revokeSignInSessions`);
  await applied.patch(`/users/${blocked.id}`, { accountEnabled: false });
  await applied.delete(`/users/${blocked.id}`);
  await applied.post(`/servicePrincipals/${client.id}/removePassword`, { keyId: client.keyId });
  const added = await applied.post(`/servicePrincipals/${client.id}/addPassword`, {});
  const methods = `/users/${enrolled.id}/authentication`;
  await applied.delete(`${methods}/fido2Methods/${enrolled.methodIds.fido2Methods}`);
  await graph.delete(`/tenantry/scimTokens/${revoked.id}`);
  const planted = await newToken();

  const done = await rollBack(tenant, { to });
  expect(codesOf(done.skipped)).toEqual([
    'credential',
    'password',
    'secondFactor',
    'secret',
    'sessions',
  ]);
  expect(done.changes.filter(({ isFinal }: any) => isFinal)).toHaveLength(2);
  const told = JSON.stringify([done, await graph.get('/tenantry/diff?from=1')]);
  expect(told).not.toMatch(/sealed|secretHash|argon2/i);
  for (const each of [agent, blockedAgent])
    expect((await each.open(url)).asksForPassword).toBe(true);
  expect((await new UserAgent().signIn(url, user)).code).toBe('AADSTS50126');
  expect((await new UserAgent().signIn(url, blocked)).wresult).toContain(blocked.id);
  expect(await graph.list(`${methods}/fido2Methods`)).toEqual([]);

  // Nor does taking the rollback back.
  await rollBack(tenant, { to: done.head.position });
  for (const clientSecret of [client.clientSecret, added.secretText]) {
    expect((await tenant.requestToken({ ...client, clientSecret })).status).toBe(401);
  }
  for (const { url: scim, token } of [revoked, planted]) {
    const api = new Api(scim, { authorization: `Bearer ${token}` });
    expect((await api.send('GET', '/Users')).status).toBe(401);
  }
});

it('restores an application without the federated credentials that it lost or was given', async () => {
  const tenant = await deployment.createTenant();
  const { graph } = tenant;
  const path = `/applications/${(await graph.post('/applications', { displayName: 'Build' })).id}`;
  const trusted = `${path}/federatedIdentityCredentials`;
  const trust = (name: string) =>
    graph.post(trusted, {
      name,
      issuer: 'https://build.test',
      subject: name,
      audiences: ['api://AzureADTokenExchange'],
    });
  const [kept, removed, changed] = [
    await trust('kept'),
    await trust('removed'),
    await trust('changed'),
  ];
  const to = await logLength(tenant);
  await graph.delete(`${trusted}/${removed.id}`);
  await graph.patch(`${trusted}/${changed.id}`, { subject: 'another' });
  await trust('planted');
  await graph.delete(path);

  const done = await rollBack(tenant, { to });
  expect(done.skipped).toMatchObject([{ code: 'credential' }, { code: 'credential' }]);
  expect(await listed(graph, trusted)).toEqual([kept.id]);
  await rollBack(tenant, { to: done.head.position - 1 });
  expect(await listed(graph, trusted)).toEqual([kept.id]);
});

it("leaves a provider's new certificate, what DirSync owns, and provisioning", async () => {
  const tenant = await deployment.createTenant();
  const { graph } = tenant;
  const domain = `${unique('fed')}.test`;
  await graph.post('/domains', { id: domain });
  await tenant.ops.post(`/domains/${domain}/verify`);
  const settings = `/domains/${domain}/federationConfiguration`;
  const federation = await graph.post(settings, await newFederation());
  const mirrored = { anchor: 'a', userPrincipalName: `a@${tenant.domain}`, displayName: 'Before' };
  const [id] = await mirror(tenant, 'user', [mirrored]);
  const principal = await tenant.createPrincipal();
  const to = await logLength(tenant);

  const signingCertificate = await newCertificate();
  const moved = { signingCertificate, passiveSignInUri: 'https://provider.test/other' };
  await graph.patch(`${settings}/${federation.id}`, moved);
  const ids = await mirror(tenant, 'user', [{ ...mirrored, displayName: 'After' }, {}]);
  await graph.patch(`/users/${id}`, { usageLocation: 'NO' });
  const jobs = `/servicePrincipals/${principal.id}/synchronization/jobs`;
  await graph.post(jobs, { templateId: 'scim' });

  const { skipped } = await rollBack(tenant, { to });
  expect(codesOf(skipped)).toEqual(['delivery', 'dirSync', 'provider']);
  expect(await graph.list(settings)).toMatchObject([
    { signingCertificate, passiveSignInUri: federation.passiveSignInUri },
  ]);
  const user = await graph.get(`/users/${id}?$select=displayName,usageLocation`);
  expect(user).toMatchObject({ displayName: 'After', usageLocation: null });
  expect(await listed(graph, '/users')).toEqual(expect.arrayContaining(ids));
  expect(await graph.list(jobs)).toHaveLength(1);
});

it('lets a caller undo only what it could have done by hand', async () => {
  const tenant = await deployment.createTenant();
  const { graph } = tenant;
  const writer = await tenant.createClient(['AuditLog.Read.All', 'User.ReadWrite.All']);
  const [reader, blind] = [
    await tenant.createClient(['AuditLog.Read.All']),
    await tenant.createClient(['User.ReadWrite.All']),
  ];
  const [plain, admin, former] = await Promise.all([1, 2, 3].map(() => tenant.createUser()));
  const role = rolePath('Global Administrator');
  for (const { id } of [admin, former]) await graph.post(`${role}/members/$ref`, ref(id));
  const to = await logLength(tenant);
  for (const { id } of [plain, admin]) await graph.patch(`/users/${id}`, { accountEnabled: false });
  await graph.delete(`${role}/members/${former.id}/$ref`);

  expect(await outcome(blind.graph, 'POST', '/tenantry/rollback', { to })).toEqual(DENIED);
  expect((await reader.graph.post('/tenantry/rollback', { to })).changes).toEqual([]);
  const { changes, skipped } = await writer.graph.post('/tenantry/rollback', { to });
  expect(changes).toMatchObject([{ objectId: plain.id, newValue: true }]);
  expect(skipped).toMatchObject([{ code: 'forbidden' }, { code: 'forbidden' }]);
  expect(await listed(graph, '/users?$filter=accountEnabled eq false')).toEqual(idsOf([admin]));
  expect(await listed(graph, `${role}/members`)).not.toContain(former.id);
  const [last] = (await tenant.ops.get('/events?order=desc&top=1')).value;
  expect(last).toMatchObject({ actor: writer.id, subject: plain.id });
});

it('stops at its next commit once its caller has lost their rights', async () => {
  const tenant = await deployment.createTenant();
  const groups = await Promise.all(Array.from({ length: 60 }, () => tenant.createGroup()));
  const to = await logLength(tenant);
  // The rollback's first commit removes this client, which is a revocation at a known moment.
  const late = await tenant.createClient([...PERMISSIONS]);
  await Promise.all(
    groups.map(({ id }) => tenant.graph.patch(`/groups/${id}`, { displayName: 'Wrong' })),
  );
  const wrong = () => listed(tenant.graph, "/groups?$filter=displayName eq 'Wrong'");

  const { status, body } = await late.graph.send('POST', '/tenantry/rollback', { to });
  expect([status, body.error?.message]).toEqual([403, expect.stringContaining('stopped after')]);
  expect((await wrong()).length).toBeGreaterThan(0);
  await rollBack(tenant, { to });
  expect(await wrong()).toEqual([]);
});

it('sets a rule back only for a caller who may read the users that it asks about', async () => {
  const tenant = await deployment.createTenant();
  const writing = ['AuditLog.Read.All', 'Group.ReadWrite.All'] as const;
  const blind = await tenant.createClient([...writing]);
  const reading = await tenant.createClient([...writing, 'User.Read.All']);
  const membershipRule = 'user.city -eq "Bergen"';
  const group = await tenant.createGroup({ groupTypes: ['DynamicMembership'], membershipRule });
  const to = await logLength(tenant);
  await tenant.graph.patch(`/groups/${group.id}`, { membershipRule: 'user.city -eq "Oslo"' });

  expect(await blind.graph.post('/tenantry/rollback', { to })).toMatchObject({
    changes: [],
    skipped: [{ code: 'forbidden', reason: 'This needs the permission User.Read.All.' }],
  });
  const { changes } = await reading.graph.post('/tenantry/rollback', { to });
  expect(changes).toMatchObject([{ newValue: membershipRule }]);
});

it('undoes what one named operator did, after its token is revoked, and knows a misspelt name', async () => {
  const tenant = await deployment.createTenant();
  const name = unique('shift-');
  const { token } = await deployment.ops.post('/operator-tokens', { name });
  const headers = { authorization: `Bearer ${token}`, 'tenantry-tenant': tenant.id };
  const path = `/groups/${(await tenant.createGroup({ displayName: 'Sales' })).id}`;
  const to = await logLength(tenant);
  await new Api(tenant.graph.base, headers).patch(path, { displayName: 'Wrong' });
  const asServer = new Api(tenant.graph.base, { ...headers, ...deployment.ops.headers });
  await asServer.patch(path, { description: 'Right' });
  await deployment.ops.delete(`/operator-tokens/${name}`);

  for (const actor of [`operator:${name}x`, `operator-${name}`]) {
    expect(await outcome(tenant.ops, 'POST', '/rollback', { to, actor })).toEqual(invalid(actor));
  }
  await tenant.ops.post('/rollback', { to, actor: `operator:${name}` });
  expect(await tenant.graph.get(path)).toMatchObject({
    displayName: 'Sales',
    description: 'Right',
  });
});

it("goes no further back than the tenant's creation", async () => {
  const tenant = await deployment.createTenant();
  const created = await logLength(tenant);
  await tenant.createUser();
  const done = await rollBack(tenant, { to: 0 });
  expect([done.to.position, done.changes.length, done.skipped]).toEqual([created, 1, []]);
  expect((await tenant.requestToken(tenant.client)).status).toBe(200);
});
