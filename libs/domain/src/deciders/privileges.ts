import type { EventType } from '../events/catalogue.js';
import type { NewEvent } from '../events/event.js';
import type { Permission } from '../model/permissions.js';
import { forbidden } from './refusal.js';

/** Events by which the caller could become their subject, share its rights, or lock it out. */
const CONTROLLING: readonly EventType[] = [
  'PasswordChanged',
  'UserEnabled',
  'UserDisabled',
  'UserDeleted',
  'PasswordCredentialAdded',
  'PasswordCredentialRemoved',
  'KeyCredentialAdded',
  'KeyCredentialRemoved',
  'OwnerAdded',
  'OwnerRemoved',
  'MemberAdded',
  'MemberRemoved',
  'ServicePrincipalEnabled',
  'ServicePrincipalDisabled',
  'ServicePrincipalDeleted',
  'ApplicationDeleted',
  'ApplicationRestored',
];

const IDENTIFYING = ['userPrincipalName', 'onPremisesImmutableId', 'onPremisesSyncEnabled'];

/**
 * What a caller must hold to cause an event, beyond its route's permission. Asking this of events
 * and not of routes means that no way round, such as a restore or a bulk write, is forgotten.
 */
export type Demand =
  | { readonly kind: 'nothing' }
  /** Every directory privilege that the event's subject has. */
  | { readonly kind: 'subject' }
  /** The permission itself, if the resource is Graph. */
  | { readonly kind: 'appRole'; readonly appRoleId: string }
  | { readonly kind: 'permission'; readonly permission: Permission };

export function demandOf({ type, data }: NewEvent): Demand {
  if (type === 'AppRoleAssigned' || type === 'AppRoleUnassigned') {
    return { kind: 'appRole', appRoleId: data.appRoleId as string };
  }
  if (type === 'DomainFederated' || type === 'DomainUnfederated') {
    return { kind: 'permission', permission: 'RoleManagement.ReadWrite.Directory' };
  }
  const identifying = type === 'UserUpdated' && IDENTIFYING.some((name) => name in data);
  return { kind: identifying || CONTROLLING.includes(type) ? 'subject' : 'nothing' };
}

export function checkHeld(held: ReadonlySet<Permission>, needed: Iterable<Permission>): void {
  for (const permission of needed) if (!held.has(permission)) throw forbidden();
}
