import { field, type Refusal } from '#sign-in';
import { ApplicationError } from '../sign-in/application-error.js';

type Row = readonly [error: string, status: number, code: string, suberror?: string];

/** OAuth's name, the status and Entra ID's code for each refusal. MSAL prompts on a `suberror`. */
const REFUSALS = {
  missingField: ['invalid_request', 400, 'AADSTS900144'],
  malformed: ['invalid_request', 400, 'AADSTS9002313'],
  unknownTenant: ['invalid_request', 400, 'AADSTS90002'],
  unknownInstance: ['invalid_instance', 400, 'AADSTS50049'],
  singleTenant: ['invalid_request', 400, 'AADSTS50194'],
  needsTenant: ['invalid_request', 400, 'AADSTS9001023'],
  unsupportedGrant: ['unsupported_grant_type', 400, 'AADSTS70003'],
  unsupportedToken: ['unsupported_token_type', 400, 'AADSTS70003'],

  unsupportedResponse: ['unsupported_response_type', 400, 'AADSTS70005'],
  idTokenOff: ['unsupported_response_type', 400, 'AADSTS700054'],
  accessTokenOff: ['unsupported_response_type', 400, 'AADSTS700051'],
  noNonce: ['invalid_request', 400, 'AADSTS90014'],
  noChallenge: ['invalid_request', 400, 'AADSTS9002325'],
  badChallenge: ['invalid_request', 400, 'AADSTS501491'],
  requestObject: ['request_not_supported', 400, 'AADSTS90023'],
  requestUri: ['request_uri_not_supported', 400, 'AADSTS90023'],

  unknownClient: ['unauthorized_client', 400, 'AADSTS700016'],
  disabledClient: ['unauthorized_client', 400, 'AADSTS7000112'],
  noCredential: ['invalid_client', 401, 'AADSTS7000218'],
  publicClient: ['invalid_client', 401, 'AADSTS700025'],
  wrongSecret: ['invalid_client', 401, 'AADSTS7000215'],
  expiredCredential: ['invalid_client', 401, 'AADSTS7000222'],
  badAssertion: ['invalid_client', 401, 'AADSTS50027'],
  assertionSignature: ['invalid_client', 401, 'AADSTS700027'],
  assertionTimes: ['invalid_client', 401, 'AADSTS700024'],
  noFederatedMatch: ['invalid_client', 401, 'AADSTS700213'],
  issuerUnreadable: ['invalid_client', 401, 'AADSTS50166'],
  crossOrigin: ['invalid_request', 400, 'AADSTS9002326'],
  notCrossOrigin: ['invalid_request', 400, 'AADSTS9002327'],

  invalidScope: ['invalid_scope', 400, 'AADSTS1002012'],
  badScope: ['invalid_scope', 400, 'AADSTS70011'],
  severalResources: ['invalid_request', 400, 'AADSTS28000'],
  noResourceChosen: ['invalid_request', 400, 'AADSTS28003'],
  unknownResource: ['invalid_resource', 400, 'AADSTS500011'],

  notAssigned: ['invalid_grant', 400, 'AADSTS501051'],
  badGrant: ['invalid_grant', 400, 'AADSTS70000'],
  otherTenant: ['invalid_grant', 400, 'AADSTS700005'],
  otherRedirectUri: ['invalid_grant', 400, 'AADSTS500112'],
  usedCode: ['invalid_grant', 400, 'AADSTS54005'],
  expiredCode: ['invalid_grant', 400, 'AADSTS70008'],
  wrongVerifier: ['invalid_grant', 400, 'AADSTS501481'],
  badUserToken: ['invalid_grant', 400, 'AADSTS50013'],
  otherAudience: ['invalid_grant', 400, 'AADSTS500131'],
  idleRefreshToken: ['invalid_grant', 400, 'AADSTS700082'],
  expiredSpaToken: ['invalid_grant', 400, 'AADSTS700084', 'bad_token'],
  revoked: ['invalid_grant', 400, 'AADSTS50173', 'bad_token'],
  noConsent: ['invalid_grant', 400, 'AADSTS65001', 'consent_required'],
  passwordExpired: ['invalid_grant', 400, 'AADSTS50055', 'user_password_expired'],
  signInTooOld: ['invalid_grant', 400, 'AADSTS70043', 'bad_token'],
  /** The code of these two is that of the cause. */
  needsSecondFactor: ['invalid_grant', 400, 'AADSTS50076', 'basic_action'],
  userRefused: ['invalid_grant', 400, 'AADSTS50000'],

  invalidToken: ['invalid_token', 401, 'AADSTS50013'],
  insufficientScope: ['insufficient_scope', 403, 'AADSTS70011'],

  pending: ['authorization_pending', 400, 'AADSTS70016'],
  declined: ['authorization_declined', 400, 'AADSTS70000'],
  expiredDeviceCode: ['expired_token', 400, 'AADSTS70019'],
  badDeviceCode: ['bad_verification_code', 400, 'AADSTS70018'],
} as const satisfies Record<string, Row>;

export type OAuthRefusalKind = keyof typeof REFUSALS;

/** OAuth's names for the codes of the checks and rules that all protocols share. */
const ERRORS_OF_CODES: Readonly<Record<string, string>> = {
  AADSTS50020: 'login_required',
  AADSTS50076: 'interaction_required',
  AADSTS50078: 'interaction_required',
  AADSTS50079: 'interaction_required',
  AADSTS50058: 'login_required',
  AADSTS50105: 'interaction_required',
  AADSTS53003: 'access_denied',
  AADSTS65001: 'consent_required',
  AADSTS65004: 'access_denied',
  AADSTS70011: 'invalid_scope',
  AADSTS70043: 'login_required',
  AADSTS90094: 'consent_required',
  AADSTS500011: 'invalid_resource',
  AADSTS650052: 'invalid_client',
  AADSTS650053: 'invalid_client',
  AADSTS650057: 'invalid_client',
  AADSTS700016: 'unauthorized_client',
  AADSTS7000112: 'unauthorized_client',
};

export interface OAuthRefusal extends Refusal {
  readonly error?: string;
  readonly suberror?: string;
}

export class OAuthError extends ApplicationError {
  constructor(kind: OAuthRefusalKind, message: string, retryAfter?: number, ownCode?: string) {
    const [error, status, code, suberror]: Row = REFUSALS[kind];
    const advice = "The application's request must be corrected. Tell its administrator.";
    const refusal: OAuthRefusal = {
      code: ownCode ?? code,
      status,
      message,
      advice,
      retryAfter,
      error,
      suberror,
    };
    super(refusal);
  }
}

export function requiredField(form: unknown, name: string): string {
  const value = field(form, name);
  if (value !== undefined) return value;
  const message = `The body must be a form (application/x-www-form-urlencoded) with the parameter '${name}'.`;
  throw new OAuthError('missingField', message);
}

export function errorNameOf({ error, code, status }: OAuthRefusal): string {
  if (status === 503) return 'temporarily_unavailable';
  return error ?? ERRORS_OF_CODES[code] ?? (status === 500 ? 'server_error' : 'invalid_request');
}

/** A device asks again and again while its user signs in, and none of that is a failure. */
export class AuthorizationPending extends OAuthError {
  constructor() {
    super('pending', 'The user has not finished signing in yet. Keep asking.');
  }
}
