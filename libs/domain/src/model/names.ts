import type { DirectoryObject } from './objects.js';
import type { Federation } from './federation.js';
import type { Domain } from './tenancy.js';

/**
 * The form in which text is compared: letter case is ignored and accents are not. The final sigma
 * is folded too, or the lower case of a prefix would not be a prefix of the lower case.
 */
export function fold(text: string): string {
  const lower = text.toLowerCase();
  return /^[ -~]*$/.test(lower) ? lower : lower.normalize('NFC').replaceAll('ς', 'σ');
}

export function isGuid(text: string): boolean {
  return /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i.test(text);
}

/** Names that are unique within a tenant. Projections look objects up by the same names. */
export const uniqueName = {
  upn: (upn: string): string => `upn:${fold(upn)}`,
  immutableId: (immutableId: string): string => `immutableId:${immutableId}`,
  scimUserName: (name: string): string => `scimUserName:${fold(name)}`,
  principal: (appId: string): string => `appId:${fold(appId)}`,
  application: (appId: string): string => `application:${fold(appId)}`,
  groupName: (name: string): string => `groupName:${fold(name)}`,
  applicationName: (name: string): string => `applicationName:${fold(name)}`,
  /** Held by a service principal or, as an identifier URI, by an application. */
  spn: (name: string): string => `spn:${fold(name)}`,
  synchronizationTarget: (principalId: string): string => `synchronizationTarget:${principalId}`,
  synchronizationJob: (principalId: string): string => `synchronizationJob:${principalId}`,
  role: (roleTemplateId: string): string => `role:${fold(roleTemplateId)}`,
  assignment: (resourceId: string, principalId: string, appRoleId: string): string =>
    `assignment:${resourceId}/${principalId}/${appRoleId}`,
  /** Without a user, this names the grant that holds for all users. */
  permissionGrant: (clientId: string, resourceId: string, userId?: string): string =>
    `permissionGrant:${clientId}/${resourceId}/${userId ?? 'all'}`,
};

export function uniqueNamesOf(object: DirectoryObject | undefined): string[] {
  if (!object || object.deletedDateTime) return [];
  const names: string[] = [];
  // Asked by property, because an object replayed from blanked events has none of them.
  if ('userPrincipalName' in object) names.push(uniqueName.upn(object.userPrincipalName));
  if ('onPremisesImmutableId' in object && object.onPremisesImmutableId) {
    names.push(uniqueName.immutableId(object.onPremisesImmutableId));
  }
  if ('scimUserName' in object && object.scimUserName) {
    names.push(uniqueName.scimUserName(object.scimUserName));
  }
  if ('appId' in object) {
    const byAppId =
      object.objectType === 'application' ? uniqueName.application : uniqueName.principal;
    names.push(byAppId(object.appId), ...object.servicePrincipalNames.map(uniqueName.spn));
  }
  if (object.objectType === 'group' && object.uniqueName) {
    names.push(uniqueName.groupName(object.uniqueName));
  }
  if (object.objectType === 'application' && object.uniqueName) {
    names.push(uniqueName.applicationName(object.uniqueName));
  }
  if (object.objectType === 'synchronizationTarget' || object.objectType === 'synchronizationJob') {
    names.push(uniqueName[object.objectType](object.servicePrincipalId));
  }
  if ('roleTemplateId' in object) names.push(uniqueName.role(object.roleTemplateId));
  if ('clientId' in object) {
    names.push(uniqueName.permissionGrant(object.clientId, object.resourceId, object.principalId));
  }
  if ('appRoleId' in object) {
    names.push(uniqueName.assignment(object.resourceId, object.principalId, object.appRoleId));
  }
  return names;
}

export function domainOf(userPrincipalName: string): string {
  return fold(userPrincipalName.slice(userPrincipalName.lastIndexOf('@') + 1));
}

/** `a.b.test` gives `a.b.test` and `b.test`. */
export function domainAndParents(name: string): string[] {
  const labels = name.split('.');
  return labels.slice(0, -1).map((_, index) => labels.slice(index).join('.'));
}

/** The federation that governs a domain, given the tenant's domains among `domainAndParents`. */
export function federationOf(chain: readonly (Domain | undefined)[]): Federation | undefined {
  return chain.find((domain) => domain?.isVerified && domain.federation)?.federation;
}
