import type { ObjectType, Permission, Reversal } from '#domain';
import { WRITE_RULES } from '../conditional-access/rule-collection.js';
import { READ_USERS } from '../groups/rule.routes.js';
import { WRITE_APPLICATIONS } from '../ownership/owning-clients.js';

// Events demand only what guards against escalation. The permission to change an object at all is
// its route's, and a rollback passes through none of those routes, so it asks for them here.

const AUTHORIZATION = ['Policy.ReadWrite.Authorization'] as const;

const BY_TYPE: Partial<Record<ObjectType, readonly Permission[]>> = {
  user: ['User.ReadWrite.All'],
  group: ['Group.ReadWrite.All'],
  directoryRole: ['RoleManagement.ReadWrite.Directory'],
  application: WRITE_APPLICATIONS,
  servicePrincipal: WRITE_APPLICATIONS,
  conditionalAccessPolicy: WRITE_RULES,
  namedLocation: WRITE_RULES,
  scimToken: ['Application.ReadWrite.All'],
  domain: ['Domain.ReadWrite.All'],
  organization: ['Organization.ReadWrite.All'],
};

const BY_PROPERTY: Partial<Record<string, readonly Permission[]>> = {
  authenticationMethods: ['UserAuthenticationMethod.ReadWrite.All'],
  appRoleAssignment: ['AppRoleAssignment.ReadWrite.All'],
  oauth2PermissionGrant: ['DelegatedPermissionGrant.ReadWrite.All'],
  branding: ['OrganizationalBranding.ReadWrite.All'],
  securityDefaultsEnabled: WRITE_RULES,
  userConsentDisabled: AUTHORIZATION,
  passwordResetEnabled: AUTHORIZATION,
};

/** A caller needs one permission from each list. With no list at all, nobody may make the reversal. */
export function permissionsFor({ subject, property, after }: Reversal): (readonly Permission[])[] {
  const ofType = BY_TYPE[subject.objectType];
  if (!ofType) return [];
  if (property === 'membershipRule' && after) return [ofType, READ_USERS];
  return [BY_PROPERTY[property] ?? ofType];
}
