import {
  ACTION,
  messageUrl,
  ParameterError,
  quote,
  type WsFederationParameters,
} from '#federation';
import { LONGEST_DOMAIN, missingField, SignInError, STS_ENDPOINT_PATH } from '#sign-in';
import { LONGEST_REALM, parseRealm } from '../applications/realm.js';
import { isAnyTenant, passiveEndpointOf } from '../metadata/endpoints.js';

const LONGEST_REPLY_URL = 4_096;

/** What an application asked for. It waits in the store while the browser is at login. */
export interface SignInRequest {
  /** As spelled in the path. Absent on the endpoint that all tenants share. */
  readonly pathTenant?: string;
  readonly wtrealm: string;
  readonly wreply?: string;
  readonly wctx?: string;
  readonly wfresh?: number;
  readonly whr?: string;
}

function checkLength(name: string, value: string | undefined, longest: number): void {
  if (value === undefined || value.length <= longest) return;
  throw new ParameterError(
    'too-large',
    name,
    `The parameter ${name} is over ${longest} characters.`,
  );
}

export function signInRequest(
  { wtrealm, wreply, wctx, wfresh, whr }: WsFederationParameters,
  pathTenant: string | undefined,
): SignInRequest {
  if (!wtrealm) throw missingField('wtrealm');
  if (!wreply && pathTenant === undefined) throw missingField('wreply');
  checkLength('wtrealm', wtrealm, LONGEST_REALM);
  checkLength('wreply', wreply, LONGEST_REPLY_URL);
  // It is only a hint, and one this long names no domain.
  const hint = whr && whr.length <= LONGEST_DOMAIN ? whr : undefined;
  return { pathTenant, wtrealm, wreply, wctx, wfresh, whr: hint };
}

/** The name of the tenant that the request is for, or undefined if the user's tenant decides. */
export function requestedTenant({ pathTenant, wtrealm }: SignInRequest): string | undefined {
  if (pathTenant !== undefined) return isAnyTenant(pathTenant) ? undefined : pathTenant;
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

export function endpointOf(stsUrl: string, pathTenant: string | undefined): string {
  return pathTenant === undefined
    ? stsUrl + STS_ENDPOINT_PATH
    : passiveEndpointOf(stsUrl, pathTenant);
}

/** Asks the same again. */
export function requestUrl(stsUrl: string, { pathTenant, ...parameters }: SignInRequest): string {
  return messageUrl(endpointOf(stsUrl, pathTenant), { wa: ACTION.signIn, ...parameters });
}
