import { expect, test } from 'vitest';
import type { User } from '#domain';
import { CLAIM } from '#federation';
import { policyClaims } from './user-tokens.js';

const user = { department: 'Sales', sealedPasswordHash: 'k1.sealed' } as User;

// The directory refuses these policies, so only here can the STS be shown one.
test.each([
  CLAIM.tenantId,
  CLAIM.objectId,
  CLAIM.identityProvider,
  CLAIM.acsIdentityProvider,
  CLAIM.directoryRoles,
])('a stored policy cannot set %s, however it is spelled', (uri) => {
  const spellings = [uri, uri.toUpperCase(), `${uri}/`, ` ${uri}`, uri.replace('s', 'ſ')];
  const claims = Object.fromEntries([...spellings, 'urn:own'].map((name) => [name, 'department']));
  expect(policyClaims(user, { claims })).toEqual({ 'urn:own': ['Sales'] });
});

test('a stored policy cannot read a property that is no claim source', () => {
  const claims = { 'urn:own': 'sealedPasswordHash' };
  expect(policyClaims(user, { claims })).toEqual({ 'urn:own': [] });
});
