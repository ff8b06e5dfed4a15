import { afterAll, expect, onTestFinished, test } from 'vitest';
import { createSigningKey } from '../../../../libs/federation/src/testing/signing-key.js';
import {
  FABRIKAM,
  realmOf,
  TestIssuer,
} from '../../../../libs/relying-party/src/testing/issuer.js';
import { startLineOfBusinessApp, type LineOfBusinessOptions, type RunningSite } from '../index.js';
import { Visitor } from '../testing/visitor.js';

const issuer = await new TestIssuer(await createSigningKey()).listen();
afterAll(() => issuer.close());
const trust = { metadataUrl: issuer.metadataUrl(), realm: realmOf(FABRIKAM) };

async function start(options: LineOfBusinessOptions = { trust }) {
  const app = await startLineOfBusinessApp({ host: '127.0.0.1', log: () => {}, ...options });
  onTestFinished(() => app.close());
  return app;
}
const begin = async (visitor: Visitor, app: RunningSite) =>
  visitor.tokenForm((await visitor.request(`${app.url}/sign-in`)).next);
const signIn = async (visitor: Visitor, app: RunningSite) =>
  visitor.deliver(app.replyUrl, await begin(visitor, app));
const isSignedIn = async (visitor: Visitor, app: RunningSite) =>
  (await visitor.request(app.url)).text.includes('ada@fabrikam.test');

test('listens before it is configured, and signs in once it is', async () => {
  const [app, visitor] = [await start({}), new Visitor()];
  expect((await visitor.request(app.url)).text).toContain('href="/sign-in"');
  expect((await visitor.request(`${app.url}/sign-in`)).status).toBe(503);
  app.configure({ ...trust, metadataUrl: issuer.metadataUrl('unknown.test') });
  expect((await visitor.request(`${app.url}/sign-in`)).status).toBe(503);
  app.configure(trust);
  expect((await signIn(visitor, app)).text).toContain('Signed in as ada@fabrikam.test');
});

test('tabs of one browser complete in any order, in one application and in two', async () => {
  const [one, two, visitor] = [await start(), await start(), new Visitor()];
  const tabs = [];
  for (const app of [one, two, one]) tabs.push({ app, form: await begin(visitor, app) });
  for (const { app, form } of tabs)
    expect((await visitor.deliver(app.replyUrl, form)).status).toBe(200);
  expect([await isSignedIn(visitor, one), await isSignedIn(visitor, two)]).toEqual([true, true]);
});

test('refuses a replayed token, and one that this browser did not ask for', async () => {
  const [app, asker, other] = [await start(), new Visitor(), new Visitor()];
  await begin(other, app);
  const form = await begin(asker, app);
  expect((await other.deliver(app.replyUrl, form)).text).toContain('unsolicited');
  expect((await asker.deliver(app.replyUrl, form)).text).toContain('replayed');
  expect((await other.deliver(app.replyUrl, await issuer.form())).text).toContain('unsolicited');
  expect([await isSignedIn(asker, app), await isSignedIn(other, app)]).toEqual([false, false]);
});

test.each(['sign-out', 'clean-up'])('a cookie copied before %s is dead after it', async (how) => {
  const [app, visitor, copy] = [await start(), new Visitor(), new Visitor()];
  await signIn(visitor, app);
  copy.cookies = new Map(visitor.cookies);
  expect(await isSignedIn(copy, app)).toBe(true);
  if (how === 'sign-out') {
    expect((await visitor.request(`${app.url}/sign-out`, {})).next).toContain('wa=wsignout1.0');
  } else {
    visitor.cookies = new Map([...visitor.cookies].filter(([name]) => name.endsWith('cleanup')));
    expect(await isSignedIn(visitor, app)).toBe(false);
    await visitor.request(`${app.replyUrl}?wa=wsignoutcleanup1.0`);
  }
  expect(await isSignedIn(copy, app)).toBe(false);
});

test('clean-up returns the browser to the token service only', async () => {
  const app = await start();
  const after = async (wreply: string) =>
    (await new Visitor().request(`${app.replyUrl}?wa=wsignoutcleanup1.0&wreply=${wreply}`)).next;
  expect([await after(`${issuer.url}/next`), await after('https://elsewhere.test/')]).toEqual([
    `${issuer.url}/next`,
    '',
  ]);
});

test('a session ends with its token', async () => {
  let ahead = 0;
  const [app, visitor] = [
    await start({ trust, now: () => new Date(Date.now() + ahead) }),
    new Visitor(),
  ];
  expect((await signIn(visitor, app)).text).toContain('Signed in');
  ahead = 66 * 60_000;
  expect(await isSignedIn(visitor, app)).toBe(false);
});

test('abandoned attempts do not pile up', async () => {
  const [app, visitor] = [await start(), new Visitor()];
  for (let i = 0; i < 25; i++) await visitor.request(`${app.url}/sign-in`);
  expect(visitor.cookies.size).toBe(20);
});
