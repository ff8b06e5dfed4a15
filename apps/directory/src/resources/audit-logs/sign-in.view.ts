import { meaningOf } from '#domain';
import type { GraphSignInResponse, SignInResponse } from '#schema';
import { isInteractive } from '#sign-in';

const OF_CLIENTS = ['client_credentials', 'jwt_bearer'];
const WITHOUT_BROWSER = ['device_code', 'password_grant'];

function accessStatusOf(signIn: SignInResponse): GraphSignInResponse['conditionalAccessStatus'] {
  const results = signIn.appliedConditionalAccessPolicies.map(({ result }) => result);
  if (results.includes('failure')) return 'failure';
  return results.includes('success') ? 'success' : 'notApplied';
}

/** One request can leave two records, so the id also has the time, by which an index finds it. */
function signInIdOf({ id, createdDateTime }: SignInResponse): string {
  return `${id}_${Date.parse(createdDateTime)}`;
}

export function readSignInId(text: string): { at: number; id: string } | undefined {
  const [, id, at] = /^([\w-]{1,64})_(\d{1,15})$/.exec(text) ?? [];
  return id ? { at: Number(at), id } : undefined;
}

export function graphSignIn(signIn: SignInResponse): GraphSignInResponse {
  const { protocol, code } = signIn;
  const attended = isInteractive(protocol);
  const userKind = attended ? 'interactiveUser' : 'nonInteractiveUser';
  const client = WITHOUT_BROWSER.includes(protocol) ? 'Mobile Apps and Desktop clients' : 'Browser';
  return {
    id: signInIdOf(signIn),
    createdDateTime: signIn.createdDateTime,
    correlationId: signIn.traceId,
    userId: signIn.userId,
    userDisplayName: signIn.userDisplayName,
    userPrincipalName: signIn.userPrincipalName,
    appId: signIn.appId,
    appDisplayName: signIn.appDisplayName,
    servicePrincipalId: signIn.servicePrincipalId,
    resourceId: null,
    resourceDisplayName: null,
    ipAddress: signIn.ipAddress,
    clientAppUsed: attended ? client : null,
    isInteractive: attended,
    signInEventTypes: [OF_CLIENTS.includes(protocol) ? 'servicePrincipal' : userKind],
    status: {
      errorCode: Number(code?.replace(/\D/g, '') ?? 0),
      failureReason: meaningOf(code) ?? code,
      additionalDetails: code,
    },
    conditionalAccessStatus: accessStatusOf(signIn),
    appliedConditionalAccessPolicies: signIn.appliedConditionalAccessPolicies,
    deviceDetail: { deviceId: null, operatingSystem: null, browser: null },
    location: { city: null, state: null, countryOrRegion: null },
    protocol,
    authenticationMethodsUsed: signIn.authenticationMethods,
  };
}
