import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { sessionStoreKey, type Session } from '#sign-in';
import { asksForCode, AuthenticatorApp } from '../../support/authenticator.js';
import { useDeployment } from '../../support/deployment.js';
import { eventually } from '../../support/eventually.js';
import { startIdentityProvider } from '../../support/identity-provider.js';
import { OidcApp, responseOf } from '../../support/oidc.js';
import { PASSWORD, type TestTenant } from '../../support/tenant.js';
import { AccountAgent, idsIn, passwords } from './scene.js';

const deployment = useDeployment(['--allow-outbound', '127.0.0.1']);
let tenant: TestTenant;
beforeAll(async () => void (tenant = await deployment.createTenant()));

async function signedInTo(client: OidcApp, user: any) {
  const agent = new AccountAgent(deployment);
  const { sid } = await client.claimsOf((await client.tokens(user, {}, agent)).id_token);
  return { agent, sid };
}

/** Rewrites a user's stored sessions, because a cluster's clock cannot be moved. */
async function rewriteSessions(user: any, change: (session: Session) => Session) {
  const stores = await deployment.openStores();
  const kind = sessionStoreKey.sessionsOf(tenant.id, user.id);
  for (const session of await stores.expiring.list<Session>(kind)) {
    await stores.expiring.set(sessionStoreKey.session(session), change(session), session.expiresAt);
  }
  await stores.close();
}

test('a sign-in from eleven minutes ago may look, and must be repeated before any change', async () => {
  const [user, client] = [await tenant.createUser(), await OidcApp.register(tenant)];
  const [{ agent }, other] = [await signedInTo(client, user), await signedInTo(client, user)];
  const { app, next } = await AuthenticatorApp.enrol(
    agent,
    await agent.page('/methods/authenticator'),
  );
  const remove = `/methods/remove?id=${idsIn(next, 'remove')[0]}`;
  const paths = ['/password', remove, '/methods/recovery-codes', '/sessions/end?id=others'];
  const forms = await Promise.all(paths.map((path) => agent.page(path)));
  // They also become like those of an earlier release.
  await rewriteSessions(user, ({ ipAddress, browserKind, ...session }) => ({
    ...session,
    proofs: session.proofs.map((proof) => ({ ...proof, at: proof.at - 11 * 60_000 })),
  }));

  for (const path of [...paths, '/methods/authenticator', '/methods/passkey']) {
    expect([path, (await agent.page(path)).asksForPassword]).toEqual([path, true]);
  }
  for (const form of forms) {
    expect((await agent.submit(form, passwords(PASSWORD, 'Other-pass-2'))).asksForPassword).toBe(
      true,
    );
  }
  expect(idsIn(await agent.page('/methods'), 'remove')).toHaveLength(1);
  const sessions = await agent.page('/sessions');
  expect(idsIn(sessions, 'end')).toEqual([other.sid]);
  expect(sessions.textOf('other-sessions')).toContain('An unknown browser');

  const asked = await agent.signIn(agent.url(remove), user);
  expect(asksForCode(asked)).toBe(true);
  expect((await agent.submit(asked, { otp: await app.code() })).words).toContain(
    'Remove this method?',
  );
  expect(responseOf(await agent.open(client.authorizeUrl({ prompt: 'none' })))).toHaveProperty(
    'code',
  );
});

test("an application's server is told of each session that is ended, and of no other", async () => {
  const tokens: string[] = [];
  const receiver = createServer((request, response) => {
    void text(request).then((body) => {
      tokens.push(new URLSearchParams(body).get('logout_token')!);
      response.end();
    });
  });
  await once(receiver.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void receiver.close());
  const backChannelLogoutUrl = `http://127.0.0.1:${(receiver.address() as AddressInfo).port}/out`;
  const client = await OidcApp.register(tenant, { web: { backChannelLogoutUrl } });
  const told = () => Promise.all(tokens.map(async (token) => (await client.claimsOf(token)).sid));
  const user = await tenant.createUser();
  const { agent } = await signedInTo(client, user);
  const [first, second] = [await signedInTo(client, user), await signedInTo(client, user)];

  const form = await agent.page(`/sessions/end?id=${first.sid}`);
  // The answer to a first tap is never read.
  await agent.send(form);
  expect((await agent.submit(form)).textOf('notice')).toBe('The session has ended.');
  await eventually(async () => expect(await told()).toEqual([first.sid]));
  await agent.submit(await agent.page('/password'), passwords(PASSWORD, 'Other-pass-2'));
  await eventually(async () => expect(await told()).toEqual([first.sid, second.sid]));
});

test('a federated user has no password to change', async () => {
  const provider = await startIdentityProvider();
  onTestFinished(() => provider.close());
  const user = await provider.createUser(tenant, (await provider.federate(tenant)).domain);
  const agent = new AccountAgent(deployment);
  const prompt = await agent.click(
    await agent.signIn(agent.url('/methods'), user),
    'federated-sign-in',
  );
  const methods = await agent.submit(prompt, { account: user.userPrincipalName });
  expect(methods.words).toContain("your organisation's own sign-in service");
  expect(methods.link('change-password')).toBeUndefined();
  expect((await agent.page('/password')).url).toBe(agent.url('/methods'));
  const { ticket } = (await agent.page('/sessions/end?id=others')).form!.fields;
  const fields = { ticket: ticket!, ...passwords(PASSWORD, 'Other-pass-2') };
  const refused = await agent.follow(await agent.request(agent.url('/password'), fields));
  expect(refused.textOf('notice')).toContain('no password that can be changed here');
});

test('with the directory down the pages open, and say what they cannot do', async () => {
  const [user, client] = [await tenant.createUser(), await OidcApp.register(tenant)];
  const { agent } = await signedInTo(client, user);
  await deployment.stop();
  await deployment.start({ roles: ['sync', 'sts', 'login'] });
  for (const path of ['', '/methods', '/sessions', '/sign-ins']) {
    expect((await agent.page(path)).status).toBe(200);
  }
  const consents = await agent.page('/consents');
  expect([consents.status, consents.textOf('problem')]).toEqual([
    503,
    expect.stringContaining('cannot be read'),
  ]);
  const form = await agent.submit(
    await agent.page('/password'),
    passwords(PASSWORD, 'Other-pass-2'),
  );
  expect([form.status, form.textOf('problem')]).toEqual([
    503,
    expect.stringContaining('did not confirm'),
  ]);
});
