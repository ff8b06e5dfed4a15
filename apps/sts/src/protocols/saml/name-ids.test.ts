import { expect, test } from 'vitest';
import { NAME_ID_FORMAT } from '#federation';
import { nameIdIn } from './name-ids.js';

type Format = keyof typeof NAME_ID_FORMAT;

test.each<[Format | undefined, string | undefined, string, Format]>([
  [undefined, undefined, 'upn', 'emailAddress'],
  [undefined, 'employeeId', 'mapped', 'unspecified'],
  [undefined, 'mail', 'mapped', 'emailAddress'],
  ['emailAddress', undefined, 'mail', 'emailAddress'],
  ['emailAddress', 'employeeId', 'mail', 'emailAddress'],
  ['emailAddress', 'userPrincipalName', 'mapped', 'emailAddress'],
  ['persistent', undefined, 'opaque', 'persistent'],
  ['persistent', 'mail', 'opaque', 'persistent'],
  ['persistent', 'employeeId', 'mapped', 'persistent'],
  ['unspecified', undefined, 'opaque', 'persistent'],
  ['unspecified', 'mail', 'mapped', 'emailAddress'],
])('asked for %s with the policy %s, it is the %s value as %s', (asked, source, nameId, format) => {
  const mapped = { claims: {}, nameId: source ? { source, value: 'mapped' } : undefined };
  const identity = { mapped, pairwiseId: 'opaque', mail: 'mail', userPrincipalName: 'upn' };
  expect(nameIdIn(asked && NAME_ID_FORMAT[asked], identity)).toEqual({
    nameId,
    nameIdFormat: NAME_ID_FORMAT[format],
  });
});
