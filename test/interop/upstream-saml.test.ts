import { expect, test } from 'vitest';
import {
  MULTI_FACTOR_METHOD,
  signAuthnRequest,
  writeAuthnRequest,
  writeLogoutRequest,
  writeOwnMetadata,
} from '#federation';
import { createSigningKey } from '../../libs/federation/src/testing/signing-key.js';
import { useXmlTools, validate } from './xml-tools.js';

useXmlTools();

const key = await createSigningKey();
const [replyUrl, logoutUrl] = ['https://login.test/login.srf', 'https://login.test/out'];
const envelope = {
  id: '1',
  issuer: 'urn:login',
  destination: 'https://provider.test/?a&b',
  issuedAt: new Date(),
};
const request = { ...envelope, replyUrl, forcesSignIn: true, contextClass: MULTI_FACTOR_METHOD };
const own = { entityId: 'urn:login', replyUrl, logoutUrl, signsRequests: true };

test.each([
  [
    'a plain request',
    'protocol',
    writeAuthnRequest({ ...envelope, replyUrl, forcesSignIn: false }),
  ],
  ['a signed request', 'protocol', await signAuthnRequest(request, key, 'tenant')],
  [
    'a logout',
    'protocol',
    writeLogoutRequest(envelope, { nameId: 'a', nameQualifier: 'urn:provider' }),
  ],
  ['metadata', 'metadata', writeOwnMetadata({ ...own, certificates: [key.certificate] })],
])('%s that login gives a provider is valid by the OASIS schema', (_, schema, xml) => {
  expect(validate(xml, `saml-schema-${schema}-2.0.xsd`)).toMatch(/ validates\n$/);
});
