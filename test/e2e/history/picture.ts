import { GRAPH_APP_ID } from '#domain';
import type { Api } from '../../support/http.js';
import { LOCATIONS, POLICIES } from '../../support/policies.js';
import type { TestTenant } from '../../support/tenant.js';
import { rolePath } from '../graph/scene.js';

const USER = 'id,displayName,userPrincipalName,accountEnabled,city,assignedLicenses';
const PARTS: Record<string, string[]> = {
  '/users': [`?$select=${USER}`, '/manager', '/transitiveMemberOf', '/appRoleAssignments'],
  '/groups': ['', '/members', '/owners'],
  '/applications': ['', '/owners'],
  '/servicePrincipals': ['', '/owners', '/appRoleAssignedTo', '/oauth2PermissionGrants'],
  '/domains': [''],
  '/organization': [''],
  [POLICIES]: [''],
  [LOCATIONS]: [''],
};

/** What Graph answers at each path. A path where it finds nothing is left out. */
export type Picture = Record<string, any>;

export async function readAll(api: Api, paths: string[], asOf?: number): Promise<Picture> {
  const picture: Picture = {};
  for (let start = 0; start < paths.length; start += 20) {
    const headers = { 'tenantry-as-of': asOf?.toString() };
    const requests = paths
      .slice(start, start + 20)
      .map((url, id) => ({ id: String(id), method: 'GET', url, headers }));
    for (const { id, status, body } of (await api.post('/$batch', { requests })).responses) {
      const { url } = requests[Number(id)]!;
      if (status === 200) picture[url] = body.value ?? body;
      else if (status !== 404) throw new Error(`${url}: ${JSON.stringify(body)}`);
    }
  }
  return picture;
}

/** The whole directory by ordinary reads, which share no code with a rollback. */
export async function pictureOf({ graph }: TestTenant): Promise<Picture> {
  const paths = [`${rolePath('Global Reader')}/members`];
  for (const [collection, parts] of Object.entries(PARTS)) {
    for (const { id, appId } of await graph.list(collection)) {
      const wanted = appId === GRAPH_APP_ID ? ['/appRoleAssignedTo'] : parts;
      paths.push(...wanted.map((part) => `${collection}/${id}${part}`));
    }
  }
  return readAll(graph, paths);
}

const ENDS = ['id', 'keyId', 'principalId', 'resourceId', 'clientId'];

/** The picture without some objects and secrets, or any link to them. */
export function without(picture: Picture, ids: string[]): Picture {
  const isGone = (value: any) => ENDS.some((end) => ids.includes(value?.[end]));
  const entries = Object.entries(picture).filter(
    ([path, body]) => !ids.some((id) => path.includes(id)) && !isGone(body),
  );
  return JSON.parse(JSON.stringify(Object.fromEntries(entries)), (_key, value) =>
    Array.isArray(value) ? value.filter((each) => !isGone(each)) : value,
  );
}

/** An assignment or a consent comes back under a new id, and what is made again has a new date. */
export function comparable(picture: Picture): Picture {
  const text = (value: unknown) => JSON.stringify(value);
  return JSON.parse(text(picture), (key, value) => {
    if (key === 'createdDateTime' || key === 'modifiedDateTime') return undefined;
    if (Array.isArray(value)) return value.sort((a, b) => (text(a) < text(b) ? -1 : 1));
    return value?.resourceId ? { ...value, id: undefined } : value;
  });
}

export function secretsIn(picture: Picture): string[] {
  return [...JSON.stringify(picture).matchAll(/"keyId":"([^"]+)"/g)].map(([, keyId]) => keyId!);
}
