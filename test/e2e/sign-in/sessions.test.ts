import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { CLAIM } from '#federation';
import { useDeployment } from '../../support/deployment.js';
import { PASSWORD } from '../../support/tenant.js';
import { tokenOf, UserAgent } from '../../support/user-agent.js';
import { REPLY, scene } from './scene.js';

const deployment = useDeployment();
let site: Awaited<ReturnType<typeof scene>>;
let credentials: Record<string, string>;
beforeAll(async () => {
  site = await scene(deployment);
  credentials = { username: site.user.userPrincipalName, password: PASSWORD };
});

test('a second application signs the same user in with no prompt, under another NameID', async () => {
  const { tenant, principal, user } = site;
  const second = await tenant.createPrincipal();
  const agent = new UserAgent();
  const first = await tokenOf(await agent.signIn(site.url(), user), tenant, principal.realm);
  const silent = await agent.request(site.url({ wtrealm: second.realm }));
  const token = await tokenOf(silent, tenant, second.realm);
  expect(token.claims[CLAIM.objectId]).toEqual([user.id]);
  expect(token.authenticatedAt).toEqual(first.authenticatedAt);
  expect(token.nameId).not.toBe(first.nameId);
  expect((await site.token()).nameId).toBe(first.nameId);
});

test('paths ignore case, and the audience is the realm as it was sent', async () => {
  const wtrealm = site.principal.realm.toUpperCase();
  const url = site.url({ wtrealm }).replace('v2/wsfederation', 'V2/WSFederation');
  const visit = await new UserAgent().signIn(url, site.user);
  expect((await tokenOf(visit, site.tenant, wtrealm)).audience).toBe(wtrealm);
});

test('a request may be posted from another site, and still finds the session', async () => {
  await site.signIn();
  const { origin, pathname, searchParams } = new URL(site.url({ wctx: 'posted' }));
  const fields = Object.fromEntries(searchParams);
  const posted = await site.agent.request(origin + pathname, fields, 'https://app.test/');
  expect((await site.agent.follow(posted)).form?.fields.wctx).toBe('posted');
});

test('two tabs that begin together, before there is any cookie, both complete', async () => {
  const second = await site.tenant.createPrincipal();
  const agent = new UserAgent();
  const urls = [site.url({ wctx: 'one' }), site.url({ wtrealm: second.realm, wctx: 'two' })];
  const forms = await Promise.all(urls.map((url) => agent.open(url)));
  // The second password replaces login's session while the first tab's token is on its way.
  const posts = [
    await agent.send(forms[0]!, credentials),
    await agent.send(forms[1]!, credentials),
  ];
  const ends = await Promise.all(posts.map((post) => agent.follow(post)));
  expect(ends.map(({ form }) => [form?.action, form?.fields.wctx])).toEqual([
    [REPLY, 'one'],
    [REPLY, 'two'],
  ]);
});

test('wfresh=0 prompts again and renews both sessions; a larger one does not', async () => {
  const agent = new UserAgent();
  await agent.signIn(site.url(), site.user);
  const before = agent.copy();
  expect((await agent.open(site.url({ wfresh: '5' }))).wresult).toBeDefined();
  const prompt = await agent.open(site.url({ wfresh: '0' }));
  expect(prompt.asksForPassword).toBe(true);
  expect((await agent.submit(prompt, credentials)).wresult).toBeDefined();
  expect((await before.open(site.url())).asksForPassword).toBe(true);
});

test('wfresh cannot be dropped on the way to login', async () => {
  const agent = new UserAgent();
  await agent.signIn(site.url(), site.user);
  const login = new URL((await agent.request(site.url({ wfresh: '0' }))).location!);
  login.searchParams.delete('wfresh');
  expect((await agent.open(login.href)).code).toBe('ACS50008');
});

describe("login's token", () => {
  async function loginToken() {
    const agent = new UserAgent();
    return { agent, post: await agent.send(await agent.open(site.url()), credentials) };
  }

  test('works once, also when it is posted twice at the same time', async () => {
    const { agent, post } = await loginToken();
    const ends = await Promise.all([agent.submit(post), agent.submit(post)]);
    expect(ends.map(({ status }) => status).sort()).toEqual([200, 400]);
    expect((await agent.submit(post)).code).toBe('ACS50008');
  });

  test('works only in the browser that began the sign-in', async () => {
    const { agent, post } = await loginToken();
    const other = new UserAgent();
    await other.open(site.url());
    expect((await other.submit(post)).words).toMatch(/ACS50008: This browser did not begin/);
    expect((await other.open(site.url())).asksForPassword).toBe(true);
    expect((await agent.submit(post)).form?.action).toBe(REPLY);
  });

  test('answers no other request', async () => {
    const [stolen, own] = [await loginToken(), await loginToken()];
    const end = await own.agent.submit(own.post, { wresult: stolen.post.wresult! });
    expect(end.words).toMatch(/ACS50008: The token answers another/);
  });

  test('cannot be altered, or replaced by one that the STS issued', async () => {
    const { agent, post } = await loginToken();
    const altered = post.wresult!.replaceAll(site.user.id, site.tenant.id);
    for (const wresult of [altered, (await site.signIn()).wresult!, 'not XML']) {
      expect((await agent.submit(post, { wresult })).code).toBe('ACS50008');
    }
  });

  test('is refused unread when it is padded', async () => {
    const { agent, post } = await loginToken();
    const wresult = post.wresult!.replace('<t:RequestedSecurityToken>', `${'<x/>'.repeat(600)}$&`);
    expect((await agent.submit(post, { wresult })).words).toMatch(/ACS50008.*larger than/);
  });

  test('goes to the STS whatever the request says', async () => {
    const agent = new UserAgent();
    const { location } = await agent.request(site.url());
    const form = await agent.open(`${location}&wreply=https://elsewhere.test/`);
    const post = await agent.send(form, credentials);
    expect(post.form?.action).toBe(`${deployment.urls.sts}/v2/wsfederation`);
  });
});

test('the form works only in the browser that opened it', async () => {
  const agent = new UserAgent();
  const form = await agent.open(site.url());
  const other = new UserAgent();
  await other.open(site.url());
  const refused = [
    await other.send(form, credentials),
    await new UserAgent().send(form, credentials),
    await agent.send(form, { ...credentials, ticket: '' }),
  ];
  expect(refused.map(({ status, code }) => `${status} ${code}`)).toEqual(
    Array(3).fill('400 AADSTS165000'),
  );
});

test('pages are not cached or framed, and cookies are hidden from scripts', async () => {
  const agent = new UserAgent();
  const start = await agent.request(site.url());
  const form = await agent.follow(start);
  const post = await agent.send(form, credentials);
  const end = await agent.follow(post);
  for (const { headers } of [start, form, post, end]) {
    expect(headers.get('cache-control')).toBe('no-store');
    expect(headers.get('content-security-policy')).toContain("frame-ancestors 'none'");
    expect(headers.getSetCookie()).toEqual([expect.stringMatching(/; HttpOnly; SameSite=Lax$/)]);
  }
});

test('no cookie, password or mistyped user name reaches the log or the data directory', async () => {
  const agent = new UserAgent();
  const mistyped = `my-password-by-mistake@${site.tenant.domain}`;
  await agent.signIn(site.url(), { userPrincipalName: mistyped });
  await agent.signIn(site.url(), site.user);
  const secrets = [...agent.cookies.get('localhost')!.values(), mistyped, PASSWORD];
  expect(secrets).toHaveLength(6);
  const files = readdirSync(deployment.dataDir, { withFileTypes: true }).filter((f) => f.isFile());
  const stored = files.map(({ name }) =>
    readFileSync(path.join(deployment.dataDir, name), 'latin1'),
  );
  const everything = deployment.logs + stored.join();
  expect(secrets.filter((secret) => everything.includes(secret))).toEqual([]);
});
