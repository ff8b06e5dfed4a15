import { domainOf, type User } from '#domain';
import { federatedDomain, provedUserOf, type Authentication, type LogView } from '#sign-in';

/** The sign-in that the user would have made just now, by password or at their own provider. */
export async function assumedSignInOf(
  tenant: LogView,
  user: User,
  now: number,
): Promise<Authentication> {
  const domain = await federatedDomain(tenant, domainOf(user.userPrincipalName));
  return {
    ...provedUserOf({ tenantId: tenant.id, user }),
    federation: domain && { root: domain.root, id: domain.federation.id },
    proofs: [{ method: domain ? 'federated' : 'password', at: now }],
  };
}

/** A user whom a policy asks for a second factor would have given one. */
export function withBothFactors(given: Authentication): Authentication {
  return { ...given, proofs: given.proofs.map((proof) => ({ ...proof, isMultiFactor: true })) };
}
