import { quote } from '#federation';
import { field, type RequestedPermissions } from '#sign-in';
import type { TokenVersion } from '../../claims/jwt-claims.js';
import { OAuthError } from '../../token/oauth-error.js';
import { readChallenge } from '../../token/pkce.js';
import { requiredPermissionsIn } from '../../token/scopes.js';

/** The parameters that are read, and the longest that each may be. Any other is ignored. */
const LONGEST = {
  client_id: 64,
  redirect_uri: 4_096,
  response_type: 64,
  response_mode: 64,
  scope: 8_192,
  resource: 4_096,
  state: 8_192,
  nonce: 1_024,
  code_challenge: 256,
  code_challenge_method: 64,
  prompt: 64,
  max_age: 64,
  acr_values: 1_024,
  login_hint: 1_024,
  domain_hint: 1_024,
  id_token_hint: 32_768,
  sid: 256,
  claims: 4_096,
  request: Infinity,
  request_uri: Infinity,
};

export type ParameterName = keyof typeof LONGEST;
export type Parameters = Partial<Record<ParameterName, string>>;
export const PARAMETER_NAMES = Object.keys(LONGEST) as ParameterName[];

export const RESPONSE_MODES = ['query', 'fragment', 'form_post'] as const;
export type ResponseMode = (typeof RESPONSE_MODES)[number];

const RESPONSE_PARTS = ['code', 'id_token', 'token'] as const;
export type ResponsePart = (typeof RESPONSE_PARTS)[number];

export const PROMPTS = ['none', 'login', 'consent', 'select_account'] as const;
type Prompt = (typeof PROMPTS)[number];

/** A client may ask for these by `claims`. They say nothing that needs a consent. */
const REQUESTABLE_CLAIMS = ['acct', 'amr', 'auth_time', 'login_hint'];
const PROFILE_CLAIMS = ['name', 'given_name', 'family_name', 'preferred_username'];

/** What a well-formed request asks for. */
export interface AuthorizeOptions {
  readonly parts: readonly ResponsePart[];
  readonly prompts: readonly Prompt[];
  readonly maxAgeMs: number | undefined;
  readonly permissions: RequestedPermissions;
  readonly challenge: string | undefined;
  readonly optionalClaims: readonly string[];
}

const wordsOf = (text = ''): string[] => text.match(/\S+/g) ?? [];

export function readParameters(source: unknown): Parameters {
  const parameters: Parameters = {};
  for (const name of PARAMETER_NAMES) {
    const value = field(source, name);
    if (value === undefined) continue;
    if (value.length > LONGEST[name]) {
      throw new OAuthError(
        'malformed',
        `The parameter ${name} is over ${LONGEST[name]} characters.`,
      );
    }
    // A request object is refused unread, so all that counts is that there was one.
    parameters[name] = LONGEST[name] === Infinity ? 'unread' : value;
  }
  return parameters;
}

/** It never throws, because an error needs a mode too. A token never travels in a query. */
export function responseModeOf({ response_type, response_mode }: Parameters): ResponseMode {
  const hasToken = wordsOf(response_type).some((part) => part === 'id_token' || part === 'token');
  const usual = hasToken ? 'fragment' : 'query';
  return response_mode === 'fragment' || response_mode === 'form_post' ? response_mode : usual;
}

function oneOf<Word extends string>(
  words: readonly string[],
  known: readonly Word[],
): Word[] | undefined {
  const found = known.filter((word) => words.includes(word));
  return found.length === words.length ? found : undefined;
}

function readParts(parameters: Parameters): ResponsePart[] {
  const { response_type: type = '', response_mode: mode } = parameters;
  if (!type.trim())
    throw new OAuthError('missingField', "The request must have the parameter 'response_type'.");
  const parts = oneOf(wordsOf(type), RESPONSE_PARTS);
  if (!parts)
    throw new OAuthError(
      'unsupportedResponse',
      `The response_type ${quote(type)} is not supported.`,
    );
  if (mode === undefined || mode === responseModeOf(parameters)) return parts;
  const message =
    mode === 'query'
      ? 'A token cannot be returned in a query. Use the response_mode fragment or form_post.'
      : `response_mode must be query, fragment or form_post, not ${quote(mode)}.`;
  throw new OAuthError('malformed', message);
}

function readPrompts({ prompt }: Parameters): Prompt[] {
  // Version 1's way to ask an administrator leads to the same page.
  const words = wordsOf(prompt).map((word) => (word === 'admin_consent' ? 'consent' : word));
  const prompts = oneOf(words, PROMPTS);
  if (prompts && (prompts.length === 1 || !prompts.includes('none'))) return prompts;
  throw new OAuthError(
    'malformed',
    'prompt must be none, or any of login, consent and select_account.',
  );
}

function readMaxAge({ max_age: seconds }: Parameters): number | undefined {
  if (seconds === undefined) return undefined;
  if (/^\d{1,12}$/.test(seconds)) return Number(seconds) * 1000;
  throw new OAuthError('malformed', 'max_age must be a whole number of seconds.');
}

/** The names that `claims` asks for in the ID token, and at UserInfo. */
function readClaims({ claims }: Parameters): [idToken: string[], userInfo: string[]] {
  if (claims === undefined) return [[], []];
  try {
    const { id_token, userinfo } = JSON.parse(claims) as Record<string, object | undefined>;
    return [Object.keys(id_token ?? {}), Object.keys(userinfo ?? {})];
  } catch {
    throw new OAuthError('malformed', 'claims must be a JSON object.');
  }
}

function readPermissions(
  parameters: Parameters,
  version: TokenVersion,
  parts: readonly ResponsePart[],
  claimNames: readonly string[],
): RequestedPermissions {
  const { signInScopes, resources } = requiredPermissionsIn(parameters, version);
  const scopes = new Set(signInScopes);
  // A claim about the person is asked for as its scope, so that it needs the same consent.
  if (claimNames.some((name) => PROFILE_CLAIMS.includes(name))) scopes.add('profile');
  if (claimNames.includes('email')) scopes.add('email');
  if (!parts.includes('code')) scopes.delete('offline_access');
  if (parts.includes('id_token') && !scopes.has('openid')) {
    throw new OAuthError('badScope', 'An id_token needs the scope openid.');
  }
  if (scopes.size + resources.length === 0)
    throw new OAuthError('badScope', 'The scope asks for nothing.');
  return { signInScopes: [...scopes], resources };
}

/** Throws the first fault of a request to the authorize endpoint. */
export function readAuthorizeOptions(
  parameters: Parameters,
  version: TokenVersion,
): AuthorizeOptions {
  if (parameters.request)
    throw new OAuthError('requestObject', 'Request objects are not supported.');
  if (parameters.request_uri) throw new OAuthError('requestUri', 'request_uri is not supported.');
  const parts = readParts(parameters);
  const prompts = readPrompts(parameters);
  const maxAge = readMaxAge(parameters);
  const [forIdToken, forUserInfo] = readClaims(parameters);
  const permissions = readPermissions(parameters, version, parts, [...forIdToken, ...forUserInfo]);
  const challenge = readChallenge(parameters.code_challenge, parameters.code_challenge_method);
  // A browser has one session, so the way to choose an account is the sign-in form.
  const maxAgeMs = prompts.includes('login') || prompts.includes('select_account') ? 0 : maxAge;
  const optionalClaims = REQUESTABLE_CLAIMS.filter(
    (name) => forIdToken.includes(name) || (name === 'auth_time' && maxAgeMs !== undefined),
  );
  return { parts, prompts, maxAgeMs, permissions, challenge, optionalClaims };
}
