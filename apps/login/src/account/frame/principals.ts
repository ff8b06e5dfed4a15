import { live, uniqueName, type ServicePrincipal } from '#domain';
import type { LogView } from '#sign-in';

/** The tenant's service principals with these appIds. A deleted one is left out. */
export async function principalsWith(
  tenant: LogView,
  appIds: readonly string[],
): Promise<ServicePrincipal[]> {
  const rows = await tenant.rows([...new Set(appIds)].map(uniqueName.principal));
  const objects = await tenant.objects(rows.map(({ owner }) => owner));
  return objects.flatMap((object) => live(object, 'servicePrincipal') ?? []);
}
