import type { Properties } from '#client';

/** The directory keeps these as sets, so another order is no change. */
const SETS = [
  'replyUrls',
  'redirectUris',
  'servicePrincipalNames',
  'identifierUris',
  'appRoles',
  'knownClientApplications',
  'preAuthorizedApplications',
  'delegatedPermissionIds',
  'requiredResourceAccess',
  'resourceAccess',
];

/** The directory shows these as false, or as empty, when they are not set. */
const SHOWN_UNSET = [
  'enableIdTokenIssuance',
  'enableAccessTokenIssuance',
  'essential',
  'additionalProperties',
  'idToken',
  'accessToken',
  'saml2Token',
];

/** An appId is null until the run has created its application. */
type Item = string | null | Partial<Record<'id' | 'appId' | 'resourceAppId', string>>;

function keyOf(item: Item): string {
  return typeof item === 'string' ? item : (item?.id ?? item?.appId ?? item?.resourceAppId ?? '');
}

function comparableValue(name: string, value: unknown): unknown {
  if (name === 'origin' || name === 'logoUrl') return undefined;
  // The directory shows a time with no fraction if that is zero.
  if (typeof value === 'string') return value.replace(/^([\d-]{10}T[\d:]{8})\.000Z$/, '$1Z');
  const isEmpty = typeof value === 'object' && value !== null && Object.keys(value).length === 0;
  if (name === 'optionalClaims' && isEmpty) return null;
  if (SHOWN_UNSET.includes(name) && (value === false || isEmpty)) return undefined;
  if (!SETS.includes(name) || !Array.isArray(value)) return value;
  return (value as Item[]).toSorted((a, b) => (keyOf(a) < keyOf(b) ? -1 : 1));
}

/** Returns properties in a form in which the file's and the directory's differ only if a write would matter. */
export function comparable(properties: object): Properties {
  return JSON.parse(JSON.stringify(properties), comparableValue) as Properties;
}
