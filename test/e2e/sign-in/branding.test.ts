import { gzipSync } from 'node:zlib';
import { beforeAll, expect, test } from 'vitest';
import { STEP_UP } from '../../support/authenticator.js';
import { png, SVG, upload } from '../../support/images.js';
import { useSharedDeployment } from '../../support/shared-deployment.js';
import type { TestTenant } from '../../support/tenant.js';
import { signInUrl, UserAgent, type Visit } from '../../support/user-agent.js';

const deployment = useSharedDeployment();
const pathOf = ({ id }: TestTenant) => `/organization/${id}/branding`;
const LOOK = ['Fictional &lt;Works&gt;', '#0b5c4a', 'Call &lt;555 0100&gt;', true];

function lookOf({ text }: Visit) {
  return [
    /id="brand">(.*?)</.exec(text)?.[1],
    /<style>:root { --page: (#\w+)/.exec(text)?.[1],
    /<footer.*?>(.*?)</.exec(text)?.[1],
    text.includes('id="logo"'),
  ];
}

const headerOf = ({ text }: Visit) => /<header>.*<\/header>/s.exec(text)![0];

let tenant: TestTenant;
let realm: string;
const url = (more: object = {}) =>
  signInUrl(deployment, { tenant: tenant.id, wtrealm: realm, ...more });

beforeAll(async () => {
  tenant = await deployment.createTenant({ displayName: 'Fictional <Works>' });
  ({ realm } = await tenant.createPrincipal({ displayName: 'Expenses' }));
  const look = { backgroundColor: '#0B5C4A', signInPageText: 'Call <555 0100>' };
  await tenant.applied.patch(pathOf(tenant), look);
  await upload(tenant.graph, `${pathOf(tenant)}/localizations/0/bannerLogo`, png());
});

test("each page of a sign-in has the tenant's look, and names the application", async () => {
  const user = await tenant.createUser();
  const agent = new UserAgent();
  const first = await agent.open(url(STEP_UP.wsfed));
  const wrong = await agent.submit(first, { username: user.userPrincipalName, password: 'no' });
  const enrolment = await agent.signIn(url(STEP_UP.wsfed), user);
  const wrongCode = await agent.submit(enrolment, { otp: '000000' });
  const expired = await new UserAgent().submit(first, { username: 'x', password: 'x' });
  expect([wrongCode.text, expired.text]).toEqual([
    expect.stringContaining('totp-secret'),
    expect.stringContaining('AADSTS165000'),
  ]);
  for (const page of [first, wrong, enrolment, wrongCode, expired]) {
    expect(lookOf(page)).toEqual(LOOK);
    expect(headerOf(page)).toContain('Expenses');
  }
  for (const path of ['/login', '/login/account']) {
    expect(lookOf(await agent.open(deployment.urls.login + path))).toEqual(LOOK);
  }
  const signedOut = await agent.open(`${deployment.urls.sts}/${tenant.id}/wsfed?wa=wsignout1.0`);
  expect(signedOut.text).toContain('You are signed out');
  expect(lookOf(signedOut)).toEqual(LOOK);
});

test("a sign-in that names no tenant takes its user's look only after their password", async () => {
  const passwordProfile = { password: 'Fictional-pass-1', forceChangePasswordNextSignIn: true };
  const user = await tenant.createUser({ passwordProfile });
  const { appId } = await tenant.createPrincipal();
  const common = url({ tenant: 'common', wtrealm: `spn:${appId}` });
  const agent = new UserAgent();
  const fields = { username: user.userPrincipalName, password: 'no' };
  const wrong = await agent.submit(await agent.open(common), fields);
  expect(lookOf(wrong)).toEqual(['Tenantry', undefined, undefined, false]);
  expect(lookOf(await agent.signIn(common, user))).toEqual(LOOK);
});

test("the page that says a policy blocked a user has the look, with login's logo", async () => {
  const user = await tenant.createUser();
  await tenant.applied.post('/identity/conditionalAccess/policies', {
    displayName: 'Keep one user out',
    state: 'enabled',
    conditions: {
      users: { includeUsers: [user.id] },
      applications: { includeApplications: ['All'] },
    },
    grantControls: { operator: 'OR', builtInControls: ['block'] },
  });
  const blocked = await new UserAgent().signIn(url(), user);
  expect(blocked.text).toContain('AADSTS53003');
  expect(lookOf(blocked)).toEqual(LOOK);
  const logo = new URL(/id="logo" src="(.*?)"/.exec(blocked.text)![1]!);
  expect(logo.origin).toBe(new URL(deployment.urls.login).origin);
  expect(blocked.headers.get('content-security-policy')).toContain(`img-src ${logo.origin};`);
});

test('another tenant has only its name, and its policy admits no image', async () => {
  const other = await deployment.createTenant();
  const { realm: wtrealm } = await other.createPrincipal();
  const page = await new UserAgent().open(signInUrl(deployment, { tenant: other.id, wtrealm }));
  expect(lookOf(page)).toEqual(['Example Co', undefined, undefined, false]);
  expect(page.headers.get('content-security-policy')).not.toContain('img-src');
});

test('a logo is served as what its bytes are, sandboxed, until it is removed', async () => {
  const own = await deployment.createTenant();
  const logo = `${pathOf(own)}/bannerLogo`;
  const image = Buffer.concat([png(9), Buffer.from('<script>alert(1)</script>')]);
  const declared = { 'content-type': 'text/html', 'content-encoding': 'gzip' };
  expect((await upload(own.graph, logo, gzipSync(image), declared)).status).toBe(204);
  const { cdnList, bannerLogoRelativeUrl } = await own.graph.get(pathOf(own));
  const address = `${new URL(deployment.urls.login).protocol}//${cdnList[0]}/${bannerLogoRelativeUrl}`;
  const fromGraph = () => fetch(own.graph.base + logo, { headers: own.graph.headers });
  for (const answer of [await fetch(address), await fromGraph()]) {
    expect(Buffer.from(await answer.arrayBuffer())).toEqual(image);
    expect(Object.fromEntries(answer.headers)).toMatchObject({
      'content-type': 'image/png',
      'x-content-type-options': 'nosniff',
      'content-security-policy': "default-src 'none'; frame-ancestors 'none'; sandbox",
    });
  }

  const body = png(10).toString('base64');
  const { responses } = await own.applied.post('/$batch', {
    requests: [
      { id: '1', method: 'PUT', url: logo, headers: { 'Content-Type': 'image/png' }, body },
      { id: '2', method: 'GET', url: logo },
    ],
  });
  expect(responses[1]).toMatchObject({ body, headers: { 'Content-Type': 'image/png' } });
  expect(Buffer.from(await (await fetch(address)).arrayBuffer())).toEqual(png(10));

  const stores = await deployment.openStores();
  const organization = await stores.directory!.objects(own.id, [own.id]);
  await stores.close();
  const events = await own.ops.get('/events');
  expect(JSON.stringify(events)).toContain('LogoReplaced');
  expect(JSON.stringify([organization, events])).not.toContain(body);

  await own.applied.delete(pathOf(own));
  expect([(await fetch(address)).status, (await fromGraph()).status]).toEqual([404, 404]);
  expect((await own.ops.post('/sync/verify')).consistent).toBe(true);
});

test('what cannot be a logo or a colour is refused, and changes nothing', async () => {
  const before = await tenant.graph.get(pathOf(tenant));
  const logo = `${pathOf(tenant)}/bannerLogo`;
  const answers = [
    await upload(tenant.graph, logo, SVG),
    await upload(tenant.graph, logo, Buffer.concat([png(), Buffer.alloc(102_400)])),
    await upload(tenant.graph, logo, png(), {
      'content-type': 'application/x-www-form-urlencoded',
    }),
    await tenant.graph.send('PATCH', pathOf(tenant), { backgroundColor: 'red;}' }),
    await tenant.graph.send('PATCH', pathOf(tenant), { customCSS: 'x' }),
  ];
  expect(answers.map(({ status, body }) => `${status} ${body.error.message}`)).toEqual(
    [/^400 .*SVG/, /^400 .*100 KiB/, /^415 /, /^400 .*hexadecimal/, /^400 .*customCSS/].map(
      (each) => expect.stringMatching(each),
    ),
  );
  await tenant.graph.patch(pathOf(tenant), before);
  expect(await tenant.graph.get(pathOf(tenant))).toEqual(before);
});
