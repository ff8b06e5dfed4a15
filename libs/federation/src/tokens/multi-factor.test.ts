import { expect, test } from 'vitest';
import { CLAIM, MULTI_FACTOR_METHOD as M, PASSWORD_METHOD } from '../claims.js';
import { saysMultiFactor } from './multi-factor.js';

const METHOD = 'http://schemas.microsoft.com/ws/2008/06/identity/claims/authenticationmethod';
const WINDOWS = 'http://schemas.microsoft.com/claims/wiaormultiauthn';

test.each([
  [M, {}, true, true],
  [WINDOWS, {}, true, false],
  [PASSWORD_METHOD, { [METHOD]: [M] }, true, false],
  [undefined, { [CLAIM.authenticationMethods]: [PASSWORD_METHOD, M] }, true, true],
  [PASSWORD_METHOD, { [CLAIM.authenticationMethods]: [PASSWORD_METHOD] }, false, false],
  [undefined, { [CLAIM.role]: [M] }, false, false],
])('the method %s with %j is %s in SAML 1.1 and %s in 2.0', (method, claims, ...expected) => {
  const answers = (['saml11', 'saml20'] as const).map((tokenType) =>
    saysMultiFactor({ tokenType, authenticationMethod: method, claims }),
  );
  expect(answers).toEqual(expected);
});
