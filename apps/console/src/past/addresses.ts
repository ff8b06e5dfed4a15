import { withQuery } from '../api/client.js';
import { logPage } from '../parts/links.js';

/** The collection in which Graph reads an object of each type as it was, and the lists to show. */
export const READABLE: Readonly<
  Record<string, readonly [collection: string, lists: Readonly<Record<string, string>>]>
> = {
  user: ['users', { 'Member of': 'memberOf', Assignments: 'appRoleAssignments' }],
  group: ['groups', { Members: 'members', Owners: 'owners', Assignments: 'appRoleAssignments' }],
  directoryRole: ['directoryRoles', { Members: 'members' }],
  contact: ['contacts', { 'Member of': 'memberOf' }],
  application: ['applications', { Owners: 'owners' }],
  servicePrincipal: ['servicePrincipals', { Assignments: 'appRoleAssignedTo', Owners: 'owners' }],
  domain: ['domains', {}],
  organization: ['organization', {}],
  conditionalAccessPolicy: ['identity/conditionalAccess/policies', {}],
  namedLocation: ['identity/conditionalAccess/namedLocations', {}],
};

export function hasPastPage(type: string): boolean {
  return Object.hasOwn(READABLE, type);
}

type Parameters<Name extends string> = Partial<Record<Name, string>>;

export function pastPage(log: string, given: Record<'type' | 'object' | 'at', string>): string {
  return withQuery(`${logPage(log)}/history/past`, given);
}

export function comparePage(
  log: string,
  given: Parameters<'from' | 'to' | 'object' | 'actor'>,
): string {
  return withQuery(`${logPage(log)}/history/compare`, given);
}

export function rollbackPage(log: string, given: Parameters<'to' | 'object' | 'actor'>): string {
  return withQuery(`${logPage(log)}/history/rollback`, given);
}
