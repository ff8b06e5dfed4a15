import { createHmac, randomBytes } from 'node:crypto';
import fc from 'fast-check';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { LEGACY_GRAPH_APP_ID, STS_APP_ID } from '#domain';
import { useDeployment } from '../../support/deployment.js';
import { awkwardText, edited, FUZZ_TIMEOUT, fuzzing } from '../../support/fuzzing.js';
import { Api, APPLIED, postForm } from '../../support/http.js';
import { signInUrl, UserAgent } from '../../support/user-agent.js';
import { startNameServer } from '../../support/name-server.js';
import { requestsLike } from './arbitrary-requests.js';
import { readOperations, type Operation } from './document.js';
import { exampleOf } from './examples.js';
import { furnishedTenant, type FurnishedTenant } from './furnished-tenant.js';
import { bearer, send } from './requests.js';

const nameServer = await startNameServer();
afterAll(() => nameServer.close());
const deployment = useDeployment(['--write-rate', '0', '--dns-servers', nameServer.address]);

let operations: Operation[];
beforeAll(async () => void (operations = await readOperations(deployment)));

/** What a browser holds once it has been shown the password form. */
async function signInForm({ principal, user }: FurnishedTenant) {
  const agent = new UserAgent();
  const parameters = { wtrealm: principal.realm, wreply: principal.replyUrls[0] };
  const { form } = await agent.open(signInUrl(deployment, parameters));
  const cookie = [...agent.cookies.get('localhost')!].map((pair) => pair.join('=')).join('; ');
  const fields = {
    ...form!.fields,
    username: user.userPrincipalName,
    password: 'not-the-password',
  };
  return { cookie, fields };
}

async function fuzz(chosen: Operation[], t: FurnishedTenant, headers: object, fields = {}) {
  const names = [...t.ids, t.user.userPrincipalName, t.managedDomain, t.principal.appId];
  const problems: string[] = [];
  const statuses = new Set<number>();
  for (const [index, operation] of chosen.entries()) {
    const example = exampleOf(operation, t);
    if (operation.form) example.body = { ...example.body, ...fields };
    const runs = (operation.body ?? operation.form) ? 24 : 8;
    for (const request of fc.sample(
      requestsLike(operation, example, names),
      fuzzing(runs, index),
    )) {
      const report = (what: unknown) =>
        problems.push(`${operation.name}: ${what}, for ${JSON.stringify(request).slice(0, 900)}`);
      const answer = await send(operation, request, headers).catch(report);
      if (typeof answer === 'number') continue;
      statuses.add(answer.status);
      const requestId = answer.headers.get('request-id')!;
      const logged = () => deployment.logs.split('\n').find((line) => line.includes(requestId));
      if (answer.status >= 500) report(`${answer.status} ${logged()}`);
      if (answer.text.includes('name="wresult"')) report('a token with no right password');
      // Another key may have made the path another route's.
      if (request.keys === example.keys) operation.departures(answer).forEach(report);
    }
  }
  expect(problems).toEqual([]);
  expect([...statuses]).toEqual(expect.arrayContaining([200, 400, 404]));
}

test('the directory API gives no 500, and what it took replays', FUZZ_TIMEOUT, async () => {
  const t = await furnishedTenant(deployment);
  const asOperator = { ...bearer(deployment.operatorToken), 'tenantry-tenant': t.tenant.id };
  const chosen = operations.filter(({ access }) => access === 'permission');
  await fuzz(chosen, t, asOperator);
  await t.tenant.ops.with(APPLIED).patch('', { displayName: 'After the fuzzing' });
  expect(await t.tenant.ops.get('/sync')).toMatchObject({ parked: null });
  expect(await t.tenant.ops.post('/sync/verify')).toMatchObject({ differences: [] });
});

test('SCIM gives no 500', FUZZ_TIMEOUT, async () => {
  const t = await furnishedTenant(deployment);
  const chosen = operations.filter(({ access }) => access === 'scim');
  await fuzz(chosen, t, bearer(t.scimToken.token));
});

test('the routes that anyone may call give no 500, and no SAML token', FUZZ_TIMEOUT, async () => {
  const t = await furnishedTenant(deployment);
  const { cookie, fields } = await signInForm(t);
  await fuzz(
    operations.filter(({ access }) => access === 'anyone'),
    t,
    { cookie },
    fields,
  );
});

const encode = (part: unknown) => Buffer.from(JSON.stringify(part)).toString('base64url');
const decode = (part: string) => JSON.parse(Buffer.from(part, 'base64url').toString());
const hmac = (key: Buffer | string, text: string) =>
  createHmac('sha256', key).update(text).digest('base64url');

/** Whatever can be made of a JWT without its key. */
function forgeriesOf(jwt: string, publicKey: string) {
  const [header, claims, signature] = jwt.split('.') as [string, string, string];
  const value = fc.oneof(
    fc.constantFrom('none', 'HS256', 'RS256', ['b64']),
    awkwardText,
    fc.jsonValue(),
  );
  const changed = (part: string, more: string[]) =>
    fc
      .tuple(fc.constantFrom(...Object.keys(decode(part)), ...more), value)
      .map(([name, to]) => encode({ ...decode(part), [name]: to }));
  const contents = fc.oneof(
    changed(header, ['alg', 'crit', 'jwk', 'b64', 'x5c']).map((to) => `${to}.${claims}`),
    changed(claims, ['roles', 'wids']).map((to) => `${header}.${to}`),
    value.map((to) => `${encode(to)}.${encode(to)}`),
    edited(`${header}.${claims}`).map((text) => text.replace(/[^!-~]/g, '')),
  );
  return fc
    .tuple(contents, fc.nat(2))
    .filter(([content]) => content !== `${header}.${claims}`)
    .map(([content, way]) => `${content}.${[signature, '', hmac(publicKey, content)][way]}`);
}

test('no altered access token or client assertion is accepted', FUZZ_TIMEOUT, async () => {
  const { sts, directory } = deployment.urls;
  const tenant = await deployment.createTenant();
  const [{ x5c }] = (await new Api(sts).get(`/${tenant.id}/discovery/v2.0/keys`)).keys;
  const key = randomBytes(32);
  const keyCredentials = [{ type: 'Symmetric', key: key.toString('base64') }];
  const { appId } = await tenant.createPrincipal({ keyCredentials });
  const named = (id: string) => `${id}/localhost@${tenant.id}`;
  const exp = Math.floor(Date.now() / 1000) + 36_000;
  const content = [{ alg: 'HS256' }, { iss: `${appId}@${tenant.id}`, aud: named(STS_APP_ID), exp }]
    .map(encode)
    .join('.');

  const uses = {
    [(await tenant.requestToken(tenant.client)).body.access_token]: (token: string) =>
      new Api(directory, bearer(token)).send('GET', '/v1.0/organization'),
    [`${content}.${hmac(key, content)}`]: (assertion: string) =>
      postForm(`${sts}/tokens/OAuth/2`, {
        grant_type: 'http://oauth.net/grant_type/jwt/1.0/bearer',
        resource: named(LEGACY_GRAPH_APP_ID),
        assertion,
      }),
  };
  for (const [genuine, use] of Object.entries(uses)) {
    expect((await use(genuine)).status).toBe(200);
    const property = fc.asyncProperty(forgeriesOf(genuine, x5c[0]), async (forgery) => {
      expect([400, 401]).toContain((await use(forgery)).status);
    });
    await fc.assert(property, fuzzing(200));
  }
});

// Last, because it rolls keys over and deletes tenants.
test("the operator's routes give no 500", FUZZ_TIMEOUT, async () => {
  const chosen = operations.filter(
    ({ access }) => !['permission', 'anyone', 'scim'].includes(access),
  );
  await fuzz(chosen, await furnishedTenant(deployment), bearer(deployment.operatorToken));
  for (const url of Object.values(deployment.urls)) await new Api(url).get('/readyz');
});
