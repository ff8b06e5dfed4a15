import { settingOf, type SynchronizationTarget } from '#domain';
import type { Binding, Keyring } from '#secrets';
import type { Connection } from '../scim/client.js';

export function tokenBinding(tenant: string, principalId: string, address: string): Binding {
  return { tenant, object: `${principalId} ${address}`, purpose: 'target-token' };
}

/** Returns nothing unless the target has an address. */
export function connectionOf(
  keyring: Keyring,
  tenantId: string,
  target: SynchronizationTarget | undefined,
): Connection | undefined {
  const address = settingOf(target, 'BaseAddress');
  if (!target || !address) return undefined;
  const binding = tokenBinding(tenantId, target.servicePrincipalId, address);
  const token = target.sealedToken && keyring.unseal(target.sealedToken, binding).toString();
  return { address, token };
}
