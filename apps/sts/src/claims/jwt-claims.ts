import { GRAPH_APP_ID, type SignInScope } from '#domain';
import type { UserInfoResponse } from '#schema';
import type { ProofMethod } from '#sign-in';
import type { Identity } from './identity.js';

export type TokenVersion = 1 | 2;

/** Above this many groups, a token names the Graph route that lists them. */
const MOST_GROUPS = 200;
const MOST_GROUPS_IN_A_URL = 5;

const AMR: Record<ProofMethod, string> = {
  password: 'pwd',
  federated: 'fed',
  totp: 'otp',
  'recovery-code': 'otp',
  'access-pass': 'otp',
  passkey: 'fido',
};

export interface ClaimContext {
  readonly kind: 'idToken' | 'accessToken';
  readonly version: TokenVersion;
  readonly signInScopes: readonly SignInScope[];
  /** Optional claims that the request has asked for, beside those that the application lists. */
  readonly requested?: readonly string[];
  /** The token will travel in a URL. */
  readonly isInUrl?: boolean;
  readonly ipAddress: string | undefined;
  readonly directoryUrl: string;
  /** Makes the opaque `login_hint`. */
  readonly loginHint: () => string;
}

type Claims = Record<string, unknown>;

function amrOf({ methods, isMultiFactor }: Identity): string[] {
  const amr = methods.map((method) => AMR[method]);
  return isMultiFactor ? [...new Set(amr), 'mfa'] : amr;
}

const nonEmpty = <Item>(items: readonly Item[]): readonly Item[] | undefined =>
  items.length > 0 ? items : undefined;

const OPTIONAL = new Map<string, (identity: Identity, context: ClaimContext) => unknown>([
  ['acct', ({ isGuest }) => Number(isGuest)],
  ['amr', amrOf],
  ['auth_time', ({ authenticatedAt }) => Math.floor(authenticatedAt / 1000)],
  ['email', ({ mail }) => mail],
  ['family_name', ({ surname }) => surname],
  ['given_name', ({ givenName }) => givenName],
  ['idtyp', (_identity, { kind }) => (kind === 'accessToken' ? 'user' : undefined)],
  ['ipaddr', (_identity, { ipAddress }) => ipAddress],
  ['login_hint', (_identity, { loginHint }) => loginHint()],
  ['preferred_username', ({ userPrincipalName }) => userPrincipalName],
  ['sid', ({ sid }) => sid],
  ['upn', ({ userPrincipalName }) => userPrincipalName],
]);

const NEED_PROFILE: readonly string[] = ['family_name', 'given_name', 'preferred_username', 'upn'];
const IN_VERSION_1: readonly string[] = ['amr', 'family_name', 'given_name', 'ipaddr', 'upn'];

function groupsOf(identity: Identity, kinds: readonly string[]): readonly string[] {
  if (kinds.includes('All')) return identity.groupIds;
  const secure = new Set(kinds.includes('SecurityGroup') ? identity.securityGroupIds : []);
  const assigned = new Set(kinds.includes('ApplicationGroup') ? identity.assigneeIds : []);
  return identity.groupIds.filter((id) => secure.has(id) || assigned.has(id));
}

function addMemberships(claims: Claims, identity: Identity, context: ClaimContext): void {
  const setting = identity.jwtSettings.groupMembershipClaims;
  const kinds = setting?.split(',').map((kind) => kind.trim()) ?? [];
  if (kinds.includes('All') || kinds.includes('DirectoryRole') || identity.appId === GRAPH_APP_ID) {
    claims.wids = nonEmpty(identity.directoryRoles);
  }
  if (kinds.length === 0) return;
  const groups = groupsOf(identity, kinds);
  if (context.isInUrl && groups.length > MOST_GROUPS_IN_A_URL) claims.hasgroups = true;
  else if (groups.length <= MOST_GROUPS) claims.groups = nonEmpty(groups);
  else {
    const endpoint = `${context.directoryUrl}/v1.0/users/${identity.userId}/getMemberObjects`;
    claims._claim_names = { groups: 'src1' };
    claims._claim_sources = { src1: { endpoint } };
  }
}

/** What a JWT says about its user, in Entra ID's dialect. A claim with no value is `undefined`. */
export function userClaimsOf(identity: Identity, context: ClaimContext): Claims {
  const { kind, version, signInScopes, requested = [] } = context;
  const hasProfile = version === 1 || kind === 'accessToken' || signInScopes.includes('profile');
  const claims: Claims = {
    sub: identity.pairwiseId,
    oid: hasProfile ? identity.userId : undefined,
    name: hasProfile ? identity.displayName : undefined,
    roles: nonEmpty(identity.appRoles),
  };
  const names = [...requested, ...(version === 1 ? IN_VERSION_1 : ['preferred_username'])];
  for (const { name } of identity.jwtSettings.optionalClaims?.[kind] ?? []) names.push(name);
  // An application that needs a second factor can see that there was one without asking for `amr`.
  if (identity.isMultiFactor) names.push('amr');
  if (kind === 'idToken') names.push('sid', ...signInScopes.filter((scope) => scope === 'email'));
  for (const name of names) {
    const valueOf = hasProfile || !NEED_PROFILE.includes(name) ? OPTIONAL.get(name) : undefined;
    if (valueOf) claims[name] = valueOf(identity, context);
  }
  if (version === 1) claims.unique_name = identity.userPrincipalName;
  addMemberships(claims, identity, context);
  return claims;
}

/** UserInfo tells only what the sign-in's scopes allow. */
export function userInfoOf(identity: Identity, scopes: readonly SignInScope[]): UserInfoResponse {
  const profile = scopes.includes('profile') && {
    name: identity.displayName,
    given_name: identity.givenName,
    family_name: identity.surname,
    preferred_username: identity.userPrincipalName,
  };
  const email = scopes.includes('email') ? identity.mail : undefined;
  return { sub: identity.pairwiseId, ...profile, email };
}
