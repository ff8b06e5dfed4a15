import { expect, it } from 'vitest';
import { SYSTEM_LOG, type SigningKey, type User } from '#domain';
import { Keyring, openSigningKey } from '#secrets';
import { useDeployment } from '../../support/deployment.js';
import { eventually } from '../../support/eventually.js';
import { PASSWORD, unique } from '../../support/tenant.js';
import { signInUrl, UserAgent } from '../../support/user-agent.js';

const deployment = useDeployment(['--log-level', 'debug']);
const REPLY = 'https://app.test/reply';

it('keeps every acknowledged write and the first due time through kill -9', async () => {
  const tenant = await deployment.createTenant();
  const user = await tenant.createUser();
  await tenant.setDelay('20s-25s');
  const { id } = await tenant.graph.post('/servicePrincipals', {
    displayName: 'App',
    replyUrls: [REPLY],
  });
  const path = `/servicePrincipals/${id}/provisioning`;
  const { dueAt, realm } = await tenant.graph.get(path);

  const acknowledged: string[] = [];
  const writer = async () => {
    for (;;) {
      const name = unique('g');
      const group = {
        displayName: name,
        mailNickname: name,
        mailEnabled: false,
        securityEnabled: true,
      };
      const answer = await tenant.graph.send('POST', '/groups', group).catch(() => undefined);
      if (!answer) return;
      if (answer.status === 201) acknowledged.push(answer.body.id);
    }
  };
  const writers = Array.from({ length: 8 }, writer);
  await eventually(() => expect(acknowledged.length).toBeGreaterThan(100));
  expect((await tenant.graph.get(path)).state).toBe('pending');
  await deployment.stop('SIGKILL');
  await Promise.all(writers);
  // With another default too: the stored due time must not be worked out again.
  await deployment.start({ flags: ['--log-level', 'debug', '--sync-delay', '1h'] });

  const stored = (await tenant.graph.list('/groups?$select=id')).map((group) => group.id);
  expect(stored).toEqual(expect.arrayContaining(acknowledged));
  await eventually(async () => {
    const now = await tenant.graph.get(path);
    expect(now).toMatchObject({ dueAt, state: 'live' });
  }, 90_000);
  const stores = await deployment.openStores();
  const [receipt] = await stores.sync.receipts(tenant.id, id);
  await stores.close();
  expect(receipt!.dueAt).toBe(Date.parse(dueAt));
  expect(receipt!.appliedAt).toBeGreaterThanOrEqual(receipt!.dueAt);

  const visit = await new UserAgent().signIn(
    signInUrl(deployment, { wtrealm: realm, wreply: REPLY }),
    user,
  );
  expect(visit.wresult).toBeDefined();
  await eventually(async () => expect((await tenant.ops.get('/sync')).state).toBe('current'));
  expect((await tenant.ops.post('/sync/verify')).consistent).toBe(true);
}, 240_000);

it('has no password, secret or private key readable in the stores or the logs', async () => {
  const tenant = await deployment.createTenant();
  await tenant.setDelay('0');
  const user = await tenant.createUser({ displayName: 'Findable Marker' });
  const app = await tenant.createPrincipal({
    keyCredentials: [{ type: 'Symmetric', usage: 'Verify' }],
  });
  const { secretText } = await tenant.applied.post(`/servicePrincipals/${app.id}/addPassword`, {});
  const url = signInUrl(deployment, { wtrealm: app.realm, wreply: REPLY });
  const [browser, mistyped, weak] = [new UserAgent(), 'Mistyped-pass-2', 'weakbutsecret'];
  await browser.signIn(url, { userPrincipalName: mistyped, password: mistyped });
  expect((await browser.signIn(url, user)).wresult).toBeDefined();
  await tenant.requestToken({ clientId: app.appId, clientSecret: `${secretText}x` });
  await tenant.graph.send('PATCH', `/users/${user.id}`, { passwordProfile: { password: weak } });
  // Events that are still in the inbox count too.
  await tenant.setDelay('1h');
  const waiting = await tenant.graph.post(`/servicePrincipals/${app.id}/addKey`, {
    keyCredential: { type: 'Symmetric' },
  });
  await eventually(async () =>
    expect((await tenant.ops.get('/sync')).waiting[0].receivedAt).not.toBeNull(),
  );

  const stores = await deployment.openStores();
  const masterKey = Buffer.from(deployment.masterKey, 'base64');
  const keyring = Keyring.from(await stores.keyring.list(), masterKey);
  const keys = await stores.directory!.query(SYSTEM_LOG, { types: ['signingKey'], limit: 9 });
  const [{ sealedPasswordHash }] = (await stores.directory!.objects(tenant.id, [user.id])) as [
    User,
  ];
  await stores.close();
  const privateKeys = (keys.objects as SigningKey[]).map((key) => openSigningKey(keyring, key));
  expect(privateKeys).toHaveLength(2);

  const texts = [
    ...[PASSWORD, mistyped, weak, tenant.admin.password, tenant.client.clientSecret, secretText],
    ...[
      deployment.operatorToken,
      tenant.graph.headers.authorization!.slice(-60),
      '$argon2',
      'PRIVATE KEY',
    ],
    ...[...browser.cookies.values()].flatMap((jar) => [...jar.values()]),
    keyring
      .unseal(sealedPasswordHash!, { tenant: tenant.id, object: user.id, purpose: 'password-hash' })
      .toString()
      .slice(-40),
    ...privateKeys.map((key) =>
      key.export({ format: 'der', type: 'pkcs8' }).toString('base64').slice(600, 640),
    ),
  ];
  const bytes = [
    masterKey,
    ...[app.keyCredentials[0].key, waiting.key].map((key) => Buffer.from(key, 'base64')),
    ...privateKeys.map((key) => Buffer.from(key.export({ format: 'jwk' }).d!, 'base64url')),
  ];
  const spellings = (['latin1', 'hex', 'base64', 'base64url'] as const).flatMap((encoding) =>
    bytes.map((secret) => secret.toString(encoding).slice(0, 32)),
  );
  const stored = await deployment.storedBytes();
  expect(stored).toContain('Findable Marker');
  expect(deployment.logs).toContain(tenant.id);
  for (const haystack of [stored, deployment.logs]) {
    expect([...texts, ...spellings].filter((secret) => haystack.includes(secret))).toEqual([]);
  }
});
