import type { FederationResponse } from '#schema';
import { checkedIn, textOf, textOrNull } from '../parts/form-values.js';

export type Protocol = NonNullable<FederationResponse['preferredAuthenticationProtocol']>;

export const PROTOCOLS: Record<Protocol, string> = {
  wsFed: 'WS-Federation',
  saml: 'SAML 2.0',
  oidc: 'OpenID Connect',
};

export const SECOND_FACTORS = {
  acceptIfMfaDoneByFederatedIdp: "The provider's, or else one shown here",
  enforceMfaByFederatedIdp: "Only the provider's",
  rejectMfaByFederatedIdp: 'Only one shown here',
};

const TEXTS = [
  'preferredAuthenticationProtocol',
  'issuerUri',
  'passiveSignInUri',
  'signOutUri',
  'audience',
  'metadataUri',
  'signingCertificate',
  'nextSigningCertificate',
  'requestBinding',
  'clientId',
  'subjectClaim',
  'federatedIdpMfaBehavior',
  'multiFactorContext',
];

/** What the form holds. An input that is empty, or that the protocol does not have, is null. */
export function settingsIn(form: FormData): Partial<Record<keyof FederationResponse, unknown>> {
  const [secret, limit] = [textOf(form, 'clientSecret'), textOf(form, 'userCreationLimit')];
  return {
    ...Object.fromEntries(TEXTS.map((name) => [name, textOrNull(form, name)])),
    ...(secret && { clientSecret: secret }),
    additionalSigningCertificates: checkedIn(form, 'further').filter((text) => text.trim()),
    allowSha1: form.has('allowSha1') || null,
    isSignedAuthenticationRequestRequired: form.has('isSignedAuthenticationRequestRequired'),
    createUsers: form.has('createUsers'),
    userCreationLimit: limit ? Number(limit) : null,
  };
}
