import { GRAPH_APP_ID, PERMISSION_IDS, ROLE_TEMPLATES, type Permission } from '#domain';
import { createSigningKey } from '../../../libs/federation/src/testing/signing-key.js';
import { unique, type TestTenant } from '../../support/tenant.js';

export const GRAPH_PRINCIPAL = `/servicePrincipals(appId='${GRAPH_APP_ID}')`;

/** Nothing listens at this host: it must never be fetched. */
export const urlOf = (id: string) => `https://graph.invalid/v1.0/directoryObjects/${id}`;
export const ref = (id: string) => ({ '@odata.id': urlOf(id) });

export function rolePath(displayName: string): string {
  const template = ROLE_TEMPLATES.find((each) => each.displayName === displayName)!;
  return `/directoryRoles(roleTemplateId='${template.id}')`;
}

/** The body that grants a Graph permission. */
export async function grantOf(tenant: TestTenant, principalId: string, permission: Permission) {
  const { id: resourceId } = await tenant.graph.get(GRAPH_PRINCIPAL);
  return { principalId, resourceId, appRoleId: PERMISSION_IDS[permission] };
}

/** Writes objects through DirSync's route, which hashes no password. Returns their ids. */
export async function mirror(
  tenant: TestTenant,
  type: 'user' | 'contact',
  objects: Record<string, unknown>[],
): Promise<string[]> {
  // Among thousands of names, the few random digits of one `unique` would sometimes repeat.
  const changes = objects.map(({ anchor = unique(unique('anchor')), ...given }) => {
    const name = unique(unique(type));
    const account = { mailNickname: name, userPrincipalName: `${name}@${tenant.domain}` };
    const properties = { displayName: name, ...(type === 'user' && account), ...given };
    return { action: 'upsert', type, onPremisesImmutableId: anchor, properties };
  });
  const { value } = await tenant.graph.post('/tenantry/dirsync', { changes });
  const failed = value.find(({ error }: any) => error);
  if (failed) throw new Error(failed.error.message);
  return value.map(({ id }: any) => id);
}

export function removeContact(tenant: TestTenant, anchor: string) {
  const changes = [{ action: 'delete', type: 'contact', onPremisesImmutableId: anchor }];
  return tenant.applied.post('/tenantry/dirsync', { changes });
}

export async function newCertificate(): Promise<string> {
  return (await createSigningKey()).certificate.raw.toString('base64');
}

export async function newFederation() {
  return {
    issuerUri: 'urn:provider.test',
    passiveSignInUri: 'https://provider.test/adfs/ls',
    signingCertificate: await newCertificate(),
  };
}

/** How many events the tenant's log holds. */
export async function logLength(tenant: TestTenant): Promise<number> {
  return (await tenant.ops.get('/sync')).head;
}
