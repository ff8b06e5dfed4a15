import type { PermissionGrant } from '#domain';
import type { SignInFindingResponse } from '#schema';
import type { AuthorizeUrl } from './authorize-url.js';
import type { Party } from './party.js';

export const MOST_APIS = 20;

/** An API that a request names. */
export interface AskedApi {
  readonly name: string;
  readonly values: readonly string[];
  /** It is absent if the tenant can use no API of that name. */
  readonly party?: Party;
  /** The client's consents on it: the one for all users, and the hinted user's own. */
  readonly grants: readonly Pick<PermissionGrant, 'scope'>[];
}

/** All that the directory knows which bears on one authorization request. */
export interface Evidence {
  readonly url: AuthorizeUrl;
  readonly tenantId: string;
  /** The URL names a tenant other than this one, or one that does not exist. */
  readonly isForAnotherTenant: boolean;
  readonly client?: Party;
  /** Graph's bare scopes come first, even if there are none. */
  readonly apis: readonly AskedApi[];
  /** The user whom `login_hint` names. */
  readonly userName?: string;
  readonly isUserConsentAllowed: boolean;
  /** What conditional access would do to the request. */
  readonly ofPolicies?: readonly Finding[];
  /** What has changes that SYNC has not applied, in words. */
  readonly waiting: readonly string[];
}

export type Finding = SignInFindingResponse;

/** `code` is the error that the sign-in ends in, less its `AADSTS`. */
export function refusal(code: number | undefined, title: string, advice: string): Finding {
  return { kind: 'refusal', code: code ? `AADSTS${code}` : null, title, advice };
}

export function note(title: string, advice: string): Finding {
  return { kind: 'note', code: null, title, advice };
}
