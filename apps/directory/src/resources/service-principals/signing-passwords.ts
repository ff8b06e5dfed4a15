import { fold, tokenSigningKeysOf } from '#domain';
import type { Call } from '../../graph/call.js';
import { objectAt } from '../../graph/object-lookup.js';
import { SERVICE_PRINCIPALS } from './service-principal.resource.js';

function keyIdsIn(list: unknown): string[] | undefined {
  if (!Array.isArray(list)) return undefined;
  return list.map((item: { keyId?: unknown } | null) =>
    typeof item?.keyId === 'string' ? fold(item.keyId) : '',
  );
}

/**
 * Terraform removes a signing certificate by sending both lists without its parts. The password goes
 * with its key anyway, so a list of passwords that says no more than that is taken out of the body.
 */
export async function withoutImpliedPasswords(call: Call, body: unknown): Promise<unknown> {
  const { passwordCredentials, ...rest } = (body ?? {}) as Record<string, unknown>;
  const [passwords, keys] = [keyIdsIn(passwordCredentials), keyIdsIn(rest.keyCredentials)];
  if (!passwords || !keys) return body;
  const principal = await objectAt(call, SERVICE_PRINCIPALS);
  const removed = tokenSigningKeysOf(principal).filter(({ keyId }) => !keys.includes(keyId));
  const left = principal.passwordCredentials
    .map(({ keyId }) => keyId)
    .filter((id) => !removed.some(({ keyId }) => keyId === id));
  const isImplied = removed.length > 0 && left.sort().join() === passwords.sort().join();
  return isImplied ? rest : body;
}
