import { X509Certificate } from 'node:crypto';
import { beforeAll, expect, test } from 'vitest';
import { messageIn, providerKey, responseIn, SamlApp } from '../../support/saml.js';
import { useSharedDeployment } from '../../support/shared-deployment.js';
import { UserAgent } from '../../support/user-agent.js';
import { file, run, useXmlTools, validate } from '../xml-tools.js';

const deployment = useSharedDeployment();
useXmlTools();

const PROTOCOL = 'saml-schema-protocol-2.0.xsd';
const VALID = / validates\n$/;
const agent = new UserAgent();

let app: SamlApp, other: SamlApp, user: any;
beforeAll(async () => {
  const tenant = await deployment.createTenant();
  user = await tenant.createUser({ surname: 'Castañeda', displayName: '<A>\t& "B"\n😀' });
  const principal = { tokenPolicy: { claims: { 'urn:oid:2.5.4.4': 'surname' } } };
  app = await SamlApp.create(tenant, { principal, replyUrl: 'https://sp.test/acs?a=1&b=2' });
  other = await SamlApp.create(tenant, { entityId: 'plain-name' });
});

/** Whether xmlsec1 verifies the signature in the named element, with that application's key alone. */
function verifies(xml: string, name: string, { certificate } = app) {
  const pem = new X509Certificate(Buffer.from(certificate.key, 'base64')).toString();
  const pinned = [
    '--enabled-key-data',
    'key-name',
    '--pubkey-cert-pem:pinned',
    file('idp.pem', pem),
  ];
  const signature = [
    '--id-attr:ID',
    name,
    '--node-xpath',
    `//*[local-name()='${name}']/*[local-name()='Signature']`,
  ];
  // Only the KeyInfo of the signature in question is outside what that signature covers.
  const keyInfo = new RegExp(`(<(?:samlp:)?${name} .*?)<KeyInfo>.*?</KeyInfo>`, 's');
  const named = xml.replace(keyInfo, '$1<KeyInfo><KeyName>pinned</KeyName></KeyInfo>');
  return (
    run('xmlsec1', ['--verify', ...signature, ...pinned, file('signed.xml', named)]).status === 0
  );
}

test('a response is valid, and both signatures verify until it is altered', async () => {
  const { xml } = await app.signIn(user, agent, { spNameQualifier: 'urn:family' });
  expect(validate(xml, PROTOCOL)).toMatch(VALID);
  for (const name of ['Response', 'Assertion']) {
    expect(verifies(xml, name)).toBe(true);
    expect(verifies(xml.replace('ñ', 'n'), name)).toBe(false);
    expect(verifies(xml, name, other)).toBe(false);
  }
});

test('an error, a launch and the logout messages are valid', async () => {
  const error = responseIn(
    await new UserAgent().open(app.requestUrl(app.requestXml('IsPassive="1"'))),
  );
  expect(verifies(error, 'Response')).toBe(true);
  const browser = new UserAgent();
  const launched = responseIn(await browser.signIn(other.launchUrl, user));
  expect(launched).toContain('<Audience>spn:plain-name</Audience><Audience>plain-name</Audience>');
  const { profile, provider } = await app.signIn(user, browser);
  const page = await browser.open(await provider.getLogoutUrlAsync(profile, '', {}));
  const { location } = await browser.open(page.link('continue')!);
  for (const xml of [error, launched, messageIn(page.frames[0]!), messageIn(location!)]) {
    expect(validate(xml, PROTOCOL)).toMatch(VALID);
  }
});

test('xmlsec1 decrypts an encrypted assertion, and finds it signed', async () => {
  const { pem, credential } = await providerKey('Encrypt');
  await app.patchPrincipal({
    keyCredentials: [
      credential,
      ...(await app.tenant.graph.get(`/servicePrincipals/${app.ids.principalId}`)).keyCredentials,
    ],
    tokenEncryptionKeyId: credential.keyId,
  });
  const { xml } = await app.signIn(user, agent, { decryptionPvk: pem });
  expect(validate(xml, PROTOCOL)).toMatch(VALID);
  expect(verifies(xml, 'Response')).toBe(true);
  const named = xml.replace(
    /(<xenc:EncryptedKey>.*?)<KeyInfo>.*?<\/KeyInfo>/s,
    '$1<KeyInfo><KeyName>own</KeyName></KeyInfo>',
  );
  const { stdout } = run('xmlsec1', [
    '--decrypt',
    '--privkey-pem:own',
    file('key.pem', pem),
    file('encrypted.xml', named),
  ]);
  expect(verifies(stdout, 'Assertion')).toBe(true);
});

test("both forms of metadata verify, and SAML's own is valid by its schema alone", async () => {
  const alone = await (await fetch(app.metadataUrl)).text();
  const federation = `${app.issuer}FederationMetadata/2007-06/FederationMetadata.xml?appid=${app.ids.appId}`;
  expect(validate(alone, 'saml-schema-metadata-2.0.xsd')).toMatch(VALID);
  for (const xml of [alone, await (await fetch(federation)).text()]) {
    expect(verifies(xml, 'EntityDescriptor')).toBe(true);
    expect(verifies(xml.replace('/saml2"', '/other"'), 'EntityDescriptor')).toBe(false);
  }
});
