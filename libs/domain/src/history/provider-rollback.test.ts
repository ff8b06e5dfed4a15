import { expect, it } from 'vitest';
import type { Federation } from '../model/federation.js';
import { federationAfterRollback } from './provider-rollback.js';

const provider = (settings: object = {}) =>
  ({
    ...{ id: 'f', preferredAuthenticationProtocol: 'wsFed', issuerUri: 'urn:a' },
    ...{ passiveSignInUri: 'https://a.test/', signingCertificate: 'A', ...settings },
  }) as Federation;

const OIDC = { preferredAuthenticationProtocol: 'oidc', clientId: 'c' };
const MOVED = { passiveSignInUri: 'https://b.test/' };
const PUBLISHED = { metadataUri: 'https://a.test/m' };
const OTHER = { ...MOVED, issuerUri: 'urn:b', signingCertificate: 'B' };

it.each<[what: string, then: object, now: object, after: object]>([
  ['sets an address back', {}, MOVED, {}],
  ['keeps a new certificate', {}, { signingCertificate: 'B' }, { signingCertificate: 'B' }],
  ['drops a certificate that was added', {}, { nextSigningCertificate: 'B' }, {}],
  [
    'returns to one that is still trusted',
    {},
    { signingCertificate: 'B', nextSigningCertificate: 'A' },
    {},
  ],
  ['leaves out one that was removed', { nextSigningCertificate: 'B' }, {}, {}],
  ['leaves out a former metadata address', PUBLISHED, {}, {}],
  ['keeps the metadata that replaces a stored certificate', {}, PUBLISHED, PUBLISHED],
  ['sets an issuer back whose certificate is still trusted', {}, { issuerUri: 'urn:b' }, {}],
  ['keeps another provider whole', {}, OTHER, OTHER],
  [
    'keeps an issuer whose keys are read',
    PUBLISHED,
    { ...PUBLISHED, issuerUri: 'urn:b' },
    { ...PUBLISHED, issuerUri: 'urn:b' },
  ],
  ['keeps a new protocol whole', {}, { ...OIDC, ...MOVED }, { ...OIDC, ...MOVED }],
  ['keeps a new OpenID issuer', OIDC, { ...OIDC, issuerUri: 'b' }, { ...OIDC, issuerUri: 'b' }],
  [
    'keeps a new secret',
    { ...OIDC, sealedClientSecret: '1' },
    { ...OIDC, sealedClientSecret: '2' },
    { ...OIDC, sealedClientSecret: '2' },
  ],
])('%s', (_what, then, now, after) => {
  expect(federationAfterRollback(provider(then), provider(now))).toEqual(provider(after));
});

it('removes a provider that was added, and brings back none that was removed', () => {
  expect(federationAfterRollback(undefined, provider())).toBeUndefined();
  expect(federationAfterRollback(provider(), undefined)).toBeUndefined();
});
