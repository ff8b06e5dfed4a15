import { domainOf, issuerOf } from '#domain';
import {
  CLAIM,
  MULTI_FACTOR_METHOD,
  NAME_ID_FORMAT,
  PASSWORD_METHOD,
  type ClaimsToIssue,
  type TokenContent,
} from '#federation';
import { CONSOLE_PROOFS_CLAIM, CONSOLE_STAMP_CLAIM, type ProofMethod } from '#sign-in';
import type { Identity } from './identity.js';

const MOST_GROUPS = 150;

const METHOD_PREFIX = 'http://schemas.microsoft.com/ws/2008/06/identity/authenticationmethod/';

const METHOD_URIS: Record<ProofMethod, string> = {
  password: PASSWORD_METHOD,
  federated: `${METHOD_PREFIX}unspecified`,
  totp: `${METHOD_PREFIX}otp`,
  'recovery-code': `${METHOD_PREFIX}otp`,
  'access-pass': `${METHOD_PREFIX}otp`,
  passkey: `${METHOD_PREFIX}fido`,
};

function methodUrisOf({ methods, isMultiFactor }: Identity): string[] {
  const uris = methods.map((method) => METHOD_URIS[method]);
  return isMultiFactor ? [...new Set(uris), MULTI_FACTOR_METHOD] : uris;
}

/**
 * XML keeps a carriage return only as a character reference. Some relying parties lose that when
 * they copy the assertion out of its envelope, and then find its digest wrong.
 */
function withLineFeeds(text: string): string {
  return text.replace(/\r\n?/g, '\n');
}

function hasCarriageReturn(given: ClaimsToIssue[string]): boolean {
  return typeof given === 'string' ? given.includes('\r') : !!given?.some(hasCarriageReturn);
}

function eachWithLineFeeds(claims: ClaimsToIssue): ClaimsToIssue {
  if (!Object.values(claims).some(hasCarriageReturn)) return claims;
  return Object.fromEntries(
    Object.entries(claims).map(([uri, given]) => [
      uri,
      typeof given === 'string' ? withLineFeeds(given) : given?.map(withLineFeeds),
    ]),
  );
}

export function nameIdOf({
  mapped,
  pairwiseId,
}: Pick<Identity, 'mapped' | 'pairwiseId'>): Pick<TokenContent, 'nameId' | 'nameIdFormat'> {
  if (!mapped.nameId) return { nameId: pairwiseId };
  const { source, value } = mapped.nameId;
  const isAddress = source === 'mail' || source === 'userPrincipalName';
  return {
    nameId: withLineFeeds(value),
    nameIdFormat: NAME_ID_FORMAT[isAddress ? 'emailAddress' : 'unspecified'],
  };
}

function groupClaims({ userId, groupIds }: Identity, directoryUrl: string): ClaimsToIssue {
  if (groupIds.length <= MOST_GROUPS) return { [CLAIM.groups]: groupIds };
  return { [CLAIM.groupsLink]: `${directoryUrl}/v1.0/users/${userId}/getMemberGroups` };
}

function previewClaims(identity: Identity): ClaimsToIssue {
  return {
    [CLAIM.previewDomain]: domainOf(identity.userPrincipalName),
    [CLAIM.previewEmailAddress]: identity.mail ?? identity.userPrincipalName,
    [CLAIM.previewFirstName]: identity.givenName,
    [CLAIM.previewLastName]: identity.surname,
    [CLAIM.previewPuid]: identity.puid,
    [CLAIM.previewManaged]: identity.upstreamIssuer === undefined ? 'TRUE' : 'FALSE',
  };
}

/** Renders an identity as the content of a SAML assertion, for any protocol that carries one. */
export function samlContentOf(
  identity: Identity,
  directoryUrl: string,
  issuer = issuerOf(identity.tenantId),
): Omit<TokenContent, 'id' | 'audience' | 'issuedAt'> {
  const { tenantId, policy, methods } = identity;
  return {
    tenantId,
    issuer,
    tokenType: policy.tokenType,
    lifetimeMinutes: policy.lifetimeMinutes,
    ...nameIdOf(identity),
    authenticatedAt: new Date(identity.authenticatedAt),
    authenticationMethod: methods.includes('password') ? 'password' : 'unspecified',
    claims: eachWithLineFeeds({
      [CLAIM.tenantId]: tenantId,
      [CLAIM.objectId]: identity.userId,
      [CLAIM.name]: identity.userPrincipalName,
      [CLAIM.givenName]: identity.givenName,
      [CLAIM.surname]: identity.surname,
      [CLAIM.displayName]: identity.displayName,
      [CLAIM.emailAddress]: identity.mail,
      [CLAIM.identityProvider]: issuer,
      [CLAIM.acsIdentityProvider]: identity.upstreamIssuer ?? issuer,
      [CLAIM.authenticationMethods]: methodUrisOf(identity),
      [CLAIM.role]: identity.appRoles,
      [CLAIM.directoryRoles]: identity.directoryRoles,
      ...(policy.groupClaims && groupClaims(identity, directoryUrl)),
      ...(policy.previewClaims && previewClaims(identity)),
      ...identity.mapped.claims,
      ...(identity.consoleStamp && {
        [CONSOLE_STAMP_CLAIM]: identity.consoleStamp,
        [CONSOLE_PROOFS_CLAIM]: JSON.stringify(identity.consoleProofs),
      }),
    }),
  };
}
