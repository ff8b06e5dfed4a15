import type { Binding } from './keyring.js';

/** What the secret by which login is known to a domain's provider is sealed to. */
export function clientSecretBinding(tenantId: string, federationId: string): Binding {
  return { tenant: tenantId, object: federationId, purpose: 'client-secret' };
}
