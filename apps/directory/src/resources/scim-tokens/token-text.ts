import { generateSecret } from '#secrets';

const TOKEN = /^scim_([\da-f-]{36})_([\da-f-]{36})_[\w-]{43}$/;

/** A token names its tenant and itself, so checking one takes a single read. */
export function newTokenText(tenantId: string, id: string): string {
  return `scim_${tenantId}_${id}_${generateSecret()}`;
}

export function readTokenText(text: string): { tenantId: string; id: string } | undefined {
  const [, tenantId, id] = TOKEN.exec(text) ?? [];
  return tenantId && id ? { tenantId, id } : undefined;
}
