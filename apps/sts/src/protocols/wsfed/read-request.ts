import {
  ACTION,
  messageUrl,
  MULTI_FACTOR_METHOD,
  ParameterError,
  quote,
  type WsFederationParameters,
} from '#federation';
import {
  LONGEST_DOMAIN,
  LONGEST_USER_NAME,
  missingField,
  SignInError,
  STS_ENDPOINT_PATH,
  wfreshOf,
  type SignInRequest,
} from '#sign-in';
import { isAnyTenant, passiveEndpointOf } from '../../applications/endpoints.js';
import { LONGEST_REALM, parseRealm } from '../../applications/realm.js';
import { hint } from '../hint.js';

const LONGEST_REPLY_URL = 4_096;

export interface WsFederationDetails {
  /** As spelled in the path. Absent on the endpoint that all tenants share. */
  readonly pathTenant?: string;
  readonly wctx?: string;
}

export type WsFederationRequest = SignInRequest<WsFederationDetails>;

function checkLength(name: string, value: string | undefined, longest: number): void {
  if (value === undefined || value.length <= longest) return;
  const message = `The parameter ${name} is over ${longest} characters.`;
  throw new ParameterError('too-large', name, message);
}

export function tenantInPath(pathTenant: string | undefined): string | undefined {
  return pathTenant === undefined || isAnyTenant(pathTenant) ? undefined : pathTenant;
}

function tenantInRealm(wtrealm: string): string {
  const { tenantId } = parseRealm(wtrealm);
  if (tenantId) return tenantId;
  throw new SignInError({
    code: 'ACS50001',
    status: 400,
    message: `The realm ${quote(wtrealm)} names no tenant, which this endpoint needs.`,
    advice:
      "The application must send the full realm, spn:<appId>@<tenantId>, or use its tenant's own endpoint, /<tenant>/wsfed.",
  });
}

export function readSignInRequest(
  { wtrealm, wreply, wctx, wfresh, wauth, whr, login_hint }: WsFederationParameters,
  pathTenant: string | undefined,
): WsFederationRequest {
  if (!wtrealm) throw missingField('wtrealm');
  if (!wreply && pathTenant === undefined) throw missingField('wreply');
  checkLength('wtrealm', wtrealm, LONGEST_REALM);
  checkLength('wreply', wreply, LONGEST_REPLY_URL);
  return {
    protocol: 'wsfed',
    tenant: pathTenant === undefined ? tenantInRealm(wtrealm) : tenantInPath(pathTenant),
    application: wtrealm,
    returnAddress: wreply,
    maxAgeMs: wfresh === undefined ? undefined : wfresh * 60_000,
    multiFactor: wauth === MULTI_FACTOR_METHOD || undefined,
    loginHint: hint(login_hint, LONGEST_USER_NAME),
    domainHint: hint(whr, LONGEST_DOMAIN),
    details: { pathTenant, wctx },
  };
}

export function endpointOf(stsUrl: string, pathTenant: string | undefined): string {
  return pathTenant === undefined
    ? stsUrl + STS_ENDPOINT_PATH
    : passiveEndpointOf(stsUrl, pathTenant);
}

/** The URL that `readSignInRequest` reads as this request. */
export function requestUrl(stsUrl: string, request: WsFederationRequest): string {
  return messageUrl(endpointOf(stsUrl, request.details.pathTenant), {
    wa: ACTION.signIn,
    wtrealm: request.application,
    wreply: request.returnAddress,
    wctx: request.details.wctx,
    wfresh: wfreshOf(request),
    wauth: request.multiFactor ? MULTI_FACTOR_METHOD : undefined,
    whr: request.domainHint,
    login_hint: request.loginHint,
  });
}
