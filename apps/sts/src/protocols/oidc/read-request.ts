import { MULTI_FACTOR_METHOD } from '#federation';
import {
  LONGEST_DOMAIN,
  LONGEST_USER_NAME,
  type AccessRequest,
  type Refusal,
  type SignInRequest,
} from '#sign-in';
import { namesNoTenant, oauthEndpointOf } from '../../applications/endpoints.js';
import type { TokenVersion } from '../../claims/jwt-claims.js';
import { requireGuid } from '../../token/clients.js';
import { OAuthError } from '../../token/oauth-error.js';
import { requiredPermissionsIn } from '../../token/scopes.js';
import { hint } from '../hint.js';
import {
  readAuthorizeOptions,
  type AuthorizeOptions,
  type Parameters,
} from './authorize-parameters.js';

/** Which endpoint a request came to. */
export interface Entry {
  /** As spelled in the path. */
  readonly pathTenant: string;
  readonly version: TokenVersion;
  readonly isAdminConsent: boolean;
}

export interface OidcDetails extends Entry {
  /** As they were sent, but for `id_token_hint`. */
  readonly parameters: Parameters;
  /** Absent if the request has a fault, or is for an administrator's consent. */
  readonly asked?: Omit<AuthorizeOptions, 'permissions'>;
  /** A fault in the request, which waits until there is a checked address to return it to. */
  readonly fault?: Refusal;
}

export type OidcRequest = SignInRequest<OidcDetails>;

/** Returns the account that the request's opaque hints name. It throws if one is not ours. */
export type HintReader = (parameters: Parameters) => Promise<AccessRequest['hintedAccount']>;

const NOTHING = { signInScopes: [], resources: [] };
const EVERYTHING = {
  signInScopes: [],
  resources: [{ name: '', scopes: [], isDefault: true }],
} as const;

function required(parameters: Parameters, name: 'client_id' | 'redirect_uri'): string {
  const value = parameters[name];
  if (value !== undefined) return value;
  throw new OAuthError('missingField', `The request must have the parameter '${name}'.`);
}

type RequestTerms = Omit<OidcRequest, 'protocol' | 'application' | 'details'> &
  Pick<OidcDetails, 'asked'>;

function adminConsentTerms(parameters: Parameters, version: TokenVersion): RequestTerms {
  const isScoped = version === 2 && parameters.scope !== undefined;
  const permissions = isScoped ? requiredPermissionsIn(parameters, version) : EVERYTHING;
  return {
    permissions,
    consent: 'administrator',
    maxAgeMs: parameters.prompt === 'login' ? 0 : undefined,
  };
}

async function signInTerms(
  parameters: Parameters,
  version: TokenVersion,
  readHints: HintReader,
): Promise<RequestTerms> {
  const { permissions, ...asked } = readAuthorizeOptions(parameters, version);
  const hintedAccount = await readHints(parameters);
  return {
    asked,
    permissions,
    hintedAccount,
    maxAgeMs: asked.maxAgeMs,
    multiFactor: parameters.acr_values?.split(' ').includes(MULTI_FACTOR_METHOD) || undefined,
    isPassive: asked.prompts.includes('none'),
    consent: asked.prompts.includes('consent') ? 'user' : undefined,
    loginHint: hintedAccount?.userId ? undefined : hint(parameters.login_hint, LONGEST_USER_NAME),
    domainHint: hint(parameters.domain_hint, LONGEST_DOMAIN),
  };
}

/** It throws only for a fault that leaves nowhere to return it to. */
export async function readSignInRequest(
  given: Parameters,
  entry: Entry,
  readHints: HintReader,
): Promise<OidcRequest> {
  const application = requireGuid(required(given, 'client_id'));
  const returnAddress = required(given, 'redirect_uri');
  let terms: RequestTerms = { permissions: NOTHING, isPassive: given.prompt === 'none' };
  let fault: Refusal | undefined;
  try {
    terms = entry.isAdminConsent
      ? adminConsentTerms(given, entry.version)
      : await signInTerms(given, entry.version, readHints);
  } catch (error) {
    if (!(error instanceof OAuthError)) throw error;
    fault = error.refusal;
  }
  const { asked, ...request } = terms;
  const parameters = given.id_token_hint ? { ...given, id_token_hint: undefined } : given;
  return {
    protocol: 'oidc',
    tenant: namesNoTenant(entry.pathTenant) ? undefined : entry.pathTenant,
    application,
    returnAddress,
    details: { parameters, asked, fault, ...entry },
    ...request,
  };
}

export function queryOf(parameters: Readonly<Record<string, string | undefined>>): string {
  const given = Object.entries(parameters).filter(
    (pair): pair is [string, string] => pair[1] !== undefined,
  );
  // Not every client reads a plus sign in a fragment as a space.
  return new URLSearchParams(given).toString().replaceAll('+', '%20');
}

export function entryUrl(stsUrl: string, entry: Entry, parameters: Parameters): string {
  const { pathTenant, version, isAdminConsent } = entry;
  const endpoint = isAdminConsent
    ? `${stsUrl}/${encodeURIComponent(pathTenant)}/${version === 2 ? 'v2.0/' : ''}adminconsent`
    : oauthEndpointOf(stsUrl, pathTenant, version, 'authorize');
  return `${endpoint}?${queryOf(parameters)}`;
}

/** The URL that makes this request again. The pipeline may have changed it to ask for another account. */
export function requestUrl(stsUrl: string, request: OidcRequest): string {
  const { details, maxAgeMs, loginHint, domainHint, hintedAccount } = request;
  const { parameters, asked } = details;
  const mustPrompt = maxAgeMs === 0 && asked?.maxAgeMs !== 0;
  return entryUrl(stsUrl, details, {
    ...parameters,
    prompt: mustPrompt ? [...(asked?.prompts ?? []), 'login'].join(' ') : parameters.prompt,
    login_hint: hintedAccount?.userId ? parameters.login_hint : loginHint,
    domain_hint: domainHint,
    sid: hintedAccount?.sid,
  });
}
