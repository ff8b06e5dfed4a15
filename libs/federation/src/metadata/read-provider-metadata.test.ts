import { expect, test } from 'vitest';
import { federationSettingsOf, readProviderMetadata, writeMetadata } from '../index.js';
import { createSigningKey } from '../testing/signing-key.js';

const key = await createSigningKey();
const content = { id: 'a', entityId: 'urn:café', signingCertificates: [key.certificate] };
const saml = { endpoint: 'https://provider.test/saml', wantsSignedRequests: true };
const document = await writeMetadata({ ...content, saml }, key);
const bare = document.replace(/^<\?xml.*?\?>/, '');
const settingsOf = (source: Uint8Array | string) =>
  federationSettingsOf(readProviderMetadata(source));

test.each([
  ['a byte-order mark', Buffer.from(`\ufeff${document}`)],
  ['UTF-16', Buffer.from(`\ufeff${document}`, 'utf16le')],
  ['big-endian UTF-16', Buffer.from(`\ufeff${document}`, 'utf16le').swap16()],
  ['Latin-1', Buffer.from(document.replace('utf-8', 'iso-8859-1'), 'latin1')],
  ['lines and indentation', `\r\n${document.replaceAll('><', '>\r\n  <')}\r\n`],
  ['wrapped certificates', document.replace(/[\w+/]{64}/g, '$&&#13;\n')],
  ['a comment', `<!-- Saved from the provider -->${bare}`],
  [
    'a list of one',
    `<EntitiesDescriptor xmlns="urn:oasis:names:tc:SAML:2.0:metadata">${bare}</EntitiesDescriptor>`,
  ],
])('SAML metadata with %s gives the same settings', (_, source) => {
  expect(settingsOf(source)).toEqual({
    preferredAuthenticationProtocol: 'saml',
    issuerUri: 'urn:café',
    passiveSignInUri: saml.endpoint,
    signOutUri: saml.endpoint,
    requestBinding: 'redirect',
    isSignedAuthenticationRequestRequired: true,
    signingCertificate: key.certificate.raw.toString('base64'),
    nextSigningCertificate: null,
    additionalSigningCertificates: [],
  });
});

test.each([
  [document.replaceAll('IDPSSODescriptor', 'SPSSODescriptor'), /no SAML 2.0 identity provider/],
  [document.replaceAll('https://provider', 'http://provider'), /must be https/],
  [document.replaceAll('use="signing"', 'use="encryption"'), /no signing certificate/],
  [document.replaceAll('bindings:HTTP', 'bindings:SOAP'), /no SingleSignOnService/],
])('metadata that cannot be used is refused with the cause (%#)', (source, cause) => {
  expect(() => readProviderMetadata(source)).toThrow(cause);
});

test('WS-Federation is taken from metadata that offers both, unless SAML is asked for', async () => {
  const both = await writeMetadata(
    { ...content, saml, passiveEndpoint: 'https://provider.test/ls' },
    key,
  );
  expect(readProviderMetadata(both).signInUrl).toBe('https://provider.test/ls');
  expect(readProviderMetadata(both, ['saml']).signInUrl).toBe(saml.endpoint);
});
