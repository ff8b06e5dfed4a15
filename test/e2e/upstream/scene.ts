import { CLAIM, MULTI_FACTOR_METHOD } from '#federation';
import type { Deployment } from '../../support/deployment.js';
import { unique, type TestTenant } from '../../support/tenant.js';
import { signInUrl, tokenOf, type Visit } from '../../support/user-agent.js';
import { REPLY } from '../sign-in/scene.js';

/** The providers of these tests are on this address, and the server may call no other. */
export const ALLOWED = ['--allow-outbound', '127.0.0.1'];

/** A new tenant with an application, a domain that `federate` sets up, and a user in it. */
export async function federatedScene(
  deployment: Deployment,
  federate: (tenant: TestTenant) => Promise<{ domain: string; configuration: string }>,
  subject = unique('subject'),
) {
  const tenant = await deployment.createTenant();
  const [{ domain, configuration }, { realm }] = await Promise.all([
    federate(tenant),
    tenant.createPrincipal(),
  ]);
  const addUser = (onPremisesImmutableId: string, properties = {}) =>
    tenant.createUser({
      userPrincipalName: `${unique('user')}@${domain}`,
      onPremisesImmutableId,
      passwordProfile: undefined,
      ...properties,
    });
  const claimsOf = async (end: Visit) => (await tokenOf(end, tenant, realm)).claims;
  return {
    ...{ tenant, domain, configuration, subject, addUser },
    user: await addUser(subject),
    url: (parameters: Record<string, string | undefined> = {}) =>
      signInUrl(deployment, { wtrealm: realm, wreply: REPLY, whr: domain, ...parameters }),
    change: (settings: object) => tenant.applied.patch(configuration, settings),
    /** Whom the application's token names. */
    userIdOf: async (end: Visit) => (await claimsOf(end))[CLAIM.objectId]![0],
    hasMfa: async (end: Visit) =>
      (await claimsOf(end))[CLAIM.authenticationMethods]?.includes(MULTI_FACTOR_METHOD) ?? false,
  };
}

export type FederatedScene = Awaited<ReturnType<typeof federatedScene>>;
