import { expect, test } from 'vitest';
import {
  decideCreateApplication,
  decideCreatePrincipal,
  decideUpdateApplication,
  decideUpdatePrincipal,
} from '../index.js';
import { given, refusalOf, typesOf } from '../testing/history.js';

const appId = '0a0a0a0a-0000-4000-8000-000000000001';
const command = (properties: object) => ({
  id: 'object',
  appId,
  tenantId: 'home',
  properties,
  ownOrigins: [],
});
const application = (properties: object) =>
  given<'application'>(...decideCreateApplication({ kind: 'unused' }, command(properties)));

const OFF = { isSignedRequestRequired: false };
const STRICT = { isSignedRequestRequired: true };
const WEAK = { ...STRICT, allowedWeakAlgorithms: 'rsaSha1' };

test.each([
  [undefined, WEAK, 'ApplicationRestricted'],
  [OFF, STRICT, 'ApplicationRestricted'],
  [WEAK, STRICT, 'ApplicationRestricted'],
  [STRICT, WEAK, 'ApplicationUpdated'],
  [STRICT, OFF, 'ApplicationUpdated'],
  [STRICT, null, 'ApplicationUpdated'],
])('signed requests going from %j to %j is %s', (held, wanted, type) => {
  const before = application({ requestSignatureVerification: held });
  const events = decideUpdateApplication(before, command({ requestSignatureVerification: wanted }));
  expect(typesOf(events)).toEqual([type]);
});

test('two reply URLs cannot have one index', () => {
  const replyUrlIndexes = ['https://a/', 'https://b/'].map((uri) => ({ uri, index: 1 }));
  expect(refusalOf(() => application({ replyUrlIndexes }))).toMatch('twice');
});

test('a successor that is chosen as the preferred certificate is removed comes before the removal', () => {
  const dates = { startDateTime: '2012', endDateTime: '2015' };
  const halves = (thumbprint: string) =>
    ['Verify', 'Sign'].map((usage) => ({ keyId: thumbprint + usage, usage, thumbprint, ...dates }));
  const held = {
    displayName: 'App',
    keyCredentials: [...halves('A'), ...halves('B')],
    preferredTokenSigningKeyThumbprint: 'A',
  };
  const principal = given<'servicePrincipal'>(
    ...decideCreatePrincipal({ kind: 'unused' }, command(held)),
  );
  const wanted = {
    keyCredentials: held.keyCredentials.slice(1),
    preferredTokenSigningKeyThumbprint: 'B',
  };
  expect(decideUpdatePrincipal({ principal }, command(wanted))).toMatchObject([
    { type: 'ServicePrincipalUpdated', data: { preferredTokenSigningKeyThumbprint: 'B' } },
    { type: 'KeyCredentialRemoved', data: { key: 'AVerify' } },
    { type: 'KeyCredentialRemoved', data: { key: 'ASign' } },
  ]);
});
