import type { ObjectType, Permission, Reversal } from '#domain';
import { READ_USERS } from '../groups/rule.routes.js';

// Events demand only what guards against escalation. The permission to change an object at all is
// its route's, and a rollback passes through none of those routes, so it asks for them here.

const APPLICATIONS = ['Application.ReadWrite.All', 'Directory.ReadWrite.All'] as const;
const CONDITIONAL_ACCESS = ['Policy.ReadWrite.ConditionalAccess'] as const;
const AUTHORIZATION = ['Policy.ReadWrite.Authorization'] as const;

const BY_TYPE: Partial<Record<ObjectType, readonly Permission[]>> = {
  user: ['User.ReadWrite.All'],
  group: ['Group.ReadWrite.All'],
  directoryRole: ['RoleManagement.ReadWrite.Directory'],
  application: APPLICATIONS,
  servicePrincipal: APPLICATIONS,
  conditionalAccessPolicy: CONDITIONAL_ACCESS,
  namedLocation: CONDITIONAL_ACCESS,
  scimToken: ['Application.ReadWrite.All'],
  domain: ['Domain.ReadWrite.All'],
  organization: ['Organization.ReadWrite.All'],
};

const BY_PROPERTY: Partial<Record<string, readonly Permission[]>> = {
  authenticationMethods: ['UserAuthenticationMethod.ReadWrite.All'],
  appRoleAssignment: ['AppRoleAssignment.ReadWrite.All'],
  oauth2PermissionGrant: ['DelegatedPermissionGrant.ReadWrite.All'],
  branding: ['OrganizationalBranding.ReadWrite.All'],
  securityDefaultsEnabled: CONDITIONAL_ACCESS,
  userConsentDisabled: AUTHORIZATION,
  passwordResetEnabled: AUTHORIZATION,
};

/** A caller needs one from each list. A type that is not listed has no list, so nobody may undo it. */
export function permissionsFor({ subject, property, after }: Reversal): (readonly Permission[])[] {
  const ofType = BY_TYPE[subject.objectType];
  if (!ofType) return [];
  if (property === 'membershipRule' && after) return [ofType, READ_USERS];
  return [BY_PROPERTY[property] ?? ofType];
}
