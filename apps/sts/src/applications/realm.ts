import {
  decidingClaimIds,
  globalNameId,
  isBuiltIn,
  isGuid,
  live,
  ownerAmong,
  realmOf,
  uniqueName,
} from '#domain';
import { quote } from '#federation';
import type { LogView, Snapshot } from '#sign-in';
import { findApp, prefersOwnKey, withApplication, type RegisteredApp } from './registered-app.js';

export const LONGEST_REALM = 2_048;

/** The ids that a realm spells out, in lower case. A service principal name has neither. */
export function parseRealm(realm: string): { appId?: string; tenantId?: string } {
  if (isGuid(realm)) return { appId: realm.toLowerCase() };
  const [, appId, tenantId] = /^spn:([^@]{36})(?:@([^@]{36}))?$/.exec(realm.toLowerCase()) ?? [];
  if (!appId || !isGuid(appId) || (tenantId && !isGuid(tenantId))) return {};
  return { appId, tenantId };
}

/** What the tenant itself means by the realm, whether or not it may use it. */
async function ownApp(
  snapshot: Snapshot,
  tenant: LogView,
  realm: string,
): Promise<RegisteredApp | undefined> {
  const { appId } = parseRealm(realm);
  const byAppId = appId && (await findApp(snapshot, tenant, appId));
  if (byAppId) return byAppId;
  const owner = live(await tenant.named(uniqueName.spn(realm)), 'servicePrincipal', 'application');
  if (owner?.objectType === 'servicePrincipal') return withApplication(snapshot, tenant, owner);
  return owner && instanceOf(snapshot, tenant, owner.appId, tenant.id);
}

async function instanceOf(
  snapshot: Snapshot,
  tenant: LogView,
  appId: string,
  homeId: string,
): Promise<RegisteredApp | undefined> {
  const app = await findApp(snapshot, tenant, appId);
  return app?.home?.tenant.id === homeId ? app : undefined;
}

/** The id of the tenant that owns a realm which names no tenant. */
export async function ownerOfRealm(snapshot: Snapshot, realm: string): Promise<string | undefined> {
  const claimIds = decidingClaimIds(globalNameId.realm(realm));
  return ownerAmong(claimIds, await snapshot.system.objects(claimIds));
}

/**
 * The application that a realm or an OAuth resource means in a tenant, enabled or not. One key signs
 * for all tenants, so a realm that names no tenant works only for its owner and their customers.
 * The owner is worked out here, so verifying a domain overrides every earlier claim under it.
 */
export async function appForRealm(
  snapshot: Snapshot,
  tenant: LogView,
  realm: string,
): Promise<RegisteredApp | undefined> {
  const { appId, tenantId } = parseRealm(realm);
  if (appId && tenantId) {
    return tenantId === tenant.id ? findApp(snapshot, tenant, appId) : undefined;
  }
  const own = await ownApp(snapshot, tenant, realm);
  if (own && isBuiltIn(own.principal)) return own;
  const ownerId = await ownerOfRealm(snapshot, realm);
  if (ownerId === undefined) return undefined;
  if (ownerId === tenant.id) return own;
  const owner = await snapshot.tenantById(ownerId);
  const offered = appId ?? live(await owner?.named(uniqueName.spn(realm)), 'application')?.appId;
  return offered === undefined ? undefined : instanceOf(snapshot, tenant, offered, ownerId);
}

/** Which key signs a protocol's tokens: the one that all tenants share, or the principal's own. */
export type KeyChoice = 'shared' | 'own-if-preferred' | 'own';

/**
 * As `appForRealm`. But a relying party that pins a principal's own key cannot be sent another
 * tenant's token, so any number of tenants may use its name, and none has to own it.
 */
export async function appSignedFor(
  snapshot: Snapshot,
  tenant: LogView,
  realm: string,
  keys: KeyChoice = 'shared',
): Promise<RegisteredApp | undefined> {
  if (keys !== 'shared' && !parseRealm(realm).tenantId) {
    const own = await ownApp(snapshot, tenant, realm);
    if (own && (keys === 'own' || prefersOwnKey(own))) return own;
  }
  return appForRealm(snapshot, tenant, realm);
}

export function otherSlash(name: string): string {
  return name.endsWith('/') ? name.slice(0, -1) : `${name}/`;
}

/** Why `appForRealm` found nothing. */
export async function whyUnknown(
  snapshot: Snapshot,
  tenant: LogView,
  realm: string,
): Promise<string> {
  const { tenantId } = parseRealm(realm);
  if (tenantId && tenantId !== tenant.id) {
    return `${quote(realm)} belongs to another tenant than ${tenant.id}.`;
  }
  const own = await ownApp(snapshot, tenant, realm);
  if (own) {
    const full = realmOf(own.principal.appId, tenant.id);
    return `${quote(realm)} names no tenant, and is not this tenant's to use. Use the full realm ${full}.`;
  }
  const name = live(await tenant.object(tenant.id), 'organization')?.displayName;
  const unknown = `No application ${quote(realm)} was found in tenant ${tenant.id}${name ? `, ${quote(name)}` : ''}.`;
  const near = otherSlash(realm);
  if (!(await appForRealm(snapshot, tenant, near))) return unknown;
  return `${unknown} There is ${quote(near)}, which differs only by a trailing slash.`;
}
