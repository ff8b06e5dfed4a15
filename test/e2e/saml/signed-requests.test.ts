import { sign } from 'node:crypto';
import { deflateRawSync } from 'node:zlib';
import type { SamlConfig } from '@node-saml/node-saml';
import { beforeAll, expect, test } from 'vitest';
import { SmallHeapDeployment, useDeployment } from '../../support/deployment.js';
import { providerKey, responseIn, SamlApp, statusIn } from '../../support/saml.js';
import { PASSWORD, type TestTenant } from '../../support/tenant.js';
import { signInUrl, UserAgent, type Visit } from '../../support/user-agent.js';

const deployment = useDeployment([], SmallHeapDeployment);
const [key, otherKey] = await Promise.all([providerKey(), providerKey()]);
const SIGNING = {
  privateKey: key.pem,
  signatureAlgorithm: 'sha256',
  digestAlgorithm: 'sha256',
} as const;
const requiring = ({ credential }: typeof key) => ({
  keyCredentials: [credential],
  requestSignatureVerification: { isSignedRequestRequired: true },
});
const agent = new UserAgent();

let tenant: TestTenant, app: SamlApp, user: any;
beforeAll(async () => {
  tenant = await deployment.createTenant();
  user = await tenant.createUser();
  app = await SamlApp.create(tenant, { application: requiring(key) });
  await app.signIn(user, agent, SIGNING);
});

const outcomeOf = (visit: Visit) =>
  visit.form?.fields.SAMLResponse ? statusIn(responseIn(visit)) : visit.code;
const signedUrl = (options: Partial<SamlConfig> = {}, sender = app) =>
  sender.provider({ ...SIGNING, ...options }).getAuthorizeUrlAsync('state', undefined, {});
const open = async (url: string) => outcomeOf(await agent.open(url));

async function signedXml(options: Partial<SamlConfig> = {}) {
  const posting = { authnRequestBinding: 'HTTP-POST', skipRequestCompression: true };
  const { SAMLRequest } = await app
    .provider({ ...SIGNING, ...posting, ...options })
    .getAuthorizeMessageAsync('', undefined, {});
  return Buffer.from(String(SAMLRequest), 'base64')
    .toString()
    .replace(/^<\?xml.*?\?>/, '');
}

async function post(content: string | Buffer) {
  const fields = { SAMLRequest: Buffer.from(content).toString('base64') };
  return outcomeOf(await agent.follow(await agent.request(app.endpoint, fields, app.replyUrl)));
}

test("node-saml's signatures are accepted by both bindings, and with line ends in them", async () => {
  expect(await open(await signedUrl())).toBe('Success');
  const xml = await signedXml();
  expect(await post(xml)).toBe('Success');
  expect(await post(xml.replace(/<SignatureValue>.{64}/, '$&&#13;\n'))).toBe('Success');
  expect(await (await fetch(app.metadataUrl)).text()).toContain('WantAuthnRequestsSigned="true"');
});

test('a query that was signed with lower-case escapes is accepted', async () => {
  const message = deflateRawSync(app.requestXml(`Destination="${app.endpoint}"`)).toString(
    'base64',
  );
  const parameters = {
    SAMLRequest: message,
    RelayState: '/a',
    SigAlg: 'http://www.w3.org/2001/04/xmldsig-more#rsa-sha256',
  };
  const query = new URLSearchParams(parameters)
    .toString()
    .replace(/%../g, (escape) => escape.toLowerCase());
  const signature = sign('sha256', Buffer.from(query), key.privateKey).toString('base64');
  expect(await open(`${app.endpoint}?${query}&Signature=${encodeURIComponent(signature)}`)).toBe(
    'Success',
  );
});

test('an unsigned request, a launch, an unsigned logout and another protocol are refused', async () => {
  expect(await open(app.requestUrl())).toBe('AADSTS76021');
  expect(await open(app.requestUrl(app.requestXml('IsPassive="true"')))).toBe('AADSTS76021');
  expect(await open(app.launchUrl)).toBe('AADSTS76021');
  expect(await open(app.requestUrl(app.requestXml('', '', 'LogoutRequest')))).toBe('AADSTS76021');
  expect(await open(signInUrl(deployment, { tenant: tenant.id, wtrealm: app.entityId }))).toBe(
    'AADSTS76020',
  );
});

const SIGNATURE = /<Signature .*<\/Signature>/s;
const END = '</samlp:AuthnRequest>';
const forged = (xml: string) => xml.replace(' Version=', ' ForceAuthn="true" Version=');
const renamed = (xml: string) => xml.replace(' ID="_', ' ID="_forged');
const unsigned = (xml: string) => xml.replace(SIGNATURE, '');
const holding = (outer: string, inner: string) =>
  outer.replace(END, `<samlp:Extensions>${inner}</samlp:Extensions>${END}`);

test.each<[string, (xml: string) => string]>([
  ['a changed attribute', forged],
  ['a changed ID', renamed],
  [
    'the signed request inside an unsigned one',
    (xml) => holding(renamed(forged(unsigned(xml))), xml),
  ],
  [
    'the signature outside, and its request inside',
    (xml) => holding(renamed(forged(xml)), unsigned(xml)),
  ],
  ['the same, under the same ID', (xml) => holding(forged(xml), unsigned(xml))],
  ['the signature twice, under the same ID', (xml) => holding(forged(xml), xml)],
  [
    'its request inside the signature',
    (xml) => renamed(forged(xml)).replace('</Signature>', `<Object>${unsigned(xml)}</Object>$&`),
  ],
  [
    'the same, under the same ID',
    (xml) => forged(xml).replace('</Signature>', `<Object>${unsigned(xml)}</Object>$&`),
  ],
  [
    'its request before the signature',
    (xml) => forged(xml).replace('<Signature ', `${unsigned(xml)}$&`),
  ],
  ['two signatures', (xml) => xml.replace(SIGNATURE, '$&$&')],
  ['two SignedInfos', (xml) => xml.replace(/<SignedInfo>.*<\/SignedInfo>/s, '$&$&')],
  ['two issuers', (xml) => xml.replace(/<saml:Issuer.*<\/saml:Issuer>/s, '$&$&')],
  ['a DTD', (xml) => `<!DOCTYPE a>${xml}`],
])('a posted request is refused with %s (%#)', async (_name, change) => {
  expect(await post(change(await signedXml()))).toMatch(/^AADSTS(76021|76023|75005)$/);
});

test('a comment cannot cut a signed issuer short', async () => {
  const xml = await signedXml({ issuer: `${app.entityId}.other` });
  expect(await post(xml.replace('.other<', '<!---->.other<'))).toBe('AADSTS700016');
});

test("a signed request is refused if it is altered, or made with another application's key", async () => {
  expect(await open((await signedUrl()).replace('RelayState=state', 'RelayState=other'))).toBe(
    'AADSTS76023',
  );
  const sibling = await SamlApp.create(tenant, { application: requiring(otherKey) });
  expect(await open(await signedUrl({ privateKey: otherKey.pem }, sibling))).toBe('Success');
  expect(await open(await signedUrl({ privateKey: otherKey.pem }))).toBe('AADSTS76023');
  expect(
    await post(await signedXml({ issuer: sibling.entityId, callbackUrl: sibling.replyUrl })),
  ).toBe('AADSTS76023');
});

test("another tenant's key, and a request that was signed for another tenant, are refused", async () => {
  const { entityId, replyUrl } = app;
  const twin = await SamlApp.create(await deployment.createTenant(), {
    entityId,
    replyUrl,
    application: requiring(otherKey),
  });
  expect(await open(await signedUrl({}, twin))).toBe('AADSTS76023');
  const misdirected = (await signedUrl({}, twin)).replace(twin.endpoint, app.endpoint);
  expect((await agent.open(misdirected)).words).toContain(
    `must have the Destination ${app.endpoint}`,
  );
  expect(await post(await signedXml({ entryPoint: twin.endpoint }))).toBe('AADSTS76023');
});

test('SHA-1 counts only where it is allowed', async () => {
  const weak = { signatureAlgorithm: 'sha1', digestAlgorithm: 'sha1' } as const;
  const outcomes = async () => [
    await open(await signedUrl(weak)),
    await post(await signedXml(weak)),
  ];
  expect(await outcomes()).toEqual(['AADSTS76023', 'AADSTS76023']);
  const requestSignatureVerification = {
    isSignedRequestRequired: true,
    allowedWeakAlgorithms: 'rsaSha1',
  };
  await app.patchApplication({ requestSignatureVerification });
  expect(await outcomes()).toEqual(['Success', 'Success']);
});

test('deflate bombs are refused by both bindings, in a heap of 512 MiB', async () => {
  const bomb = (mebibytes: number) => {
    const block = deflateRawSync(Buffer.alloc(2 ** 20, ' '), { finishFlush: 2 });
    return Buffer.concat([...Array(mebibytes).fill(block), deflateRawSync('')]);
  };
  const url = `${app.endpoint}?SAMLRequest=${encodeURIComponent(bomb(30).toString('base64'))}`;
  const posted = { SAMLRequest: bomb(60).toString('base64') };
  const visits = await Promise.all(
    Array.from({ length: 20 }, () => [agent.open(url), agent.request(app.endpoint, posted)]).flat(),
  );
  for (const { words } of visits) expect(words).toContain('SAMLRequest is over 64 KiB');
  expect(await post(bomb(600))).toBe('AADSTS75005');
  expect(await open(await signedUrl())).toBe('Success');
});

test('a key that is removed while the user signs in counts no longer', async () => {
  const browser = new UserAgent();
  const form = await browser.open(await signedUrl());
  await app.patchApplication({ keyCredentials: [] });
  const done = await browser.submit(form, { username: user.userPrincipalName, password: PASSWORD });
  expect(outcomeOf(done)).toBe('AADSTS76023');
});
