import { Api } from './http.js';
import { unique, type TestTenant } from './tenant.js';

export const CORE_USER = 'urn:ietf:params:scim:schemas:core:2.0:User';
export const CORE_GROUP = 'urn:ietf:params:scim:schemas:core:2.0:Group';
export const ENTERPRISE = 'urn:ietf:params:scim:schemas:extension:enterprise:2.0:User';

export function scimApi({ url, token }: { url: string; token: string }): Api {
  const headers = { authorization: `Bearer ${token}`, 'content-type': 'application/scim+json' };
  return new Api(url, headers);
}

export function createScimToken(tenant: TestTenant, displayName = unique('Client ')) {
  return tenant.graph.post('/tenantry/scimTokens', { displayName });
}

export function patchOf(...Operations: object[]) {
  return { schemas: ['urn:ietf:params:scim:api:messages:2.0:PatchOp'], Operations };
}

export const filtered = (filter: string) => `filter=${encodeURIComponent(filter)}`;

export const memberIds = (group: any): string[] =>
  (group.members ?? []).map(({ value }: any) => value).sort();
