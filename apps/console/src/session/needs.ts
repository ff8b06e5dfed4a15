import type { Need } from './session.js';

const applications: Need = ['Application.ReadWrite.All', 'Directory.ReadWrite.All'];

/**
 * The permissions that the directory's routes require, for each kind of object that they change.
 */
export const WRITES = {
  user: ['User.ReadWrite.All'],
  userProperties: ['User.ReadWrite.All', 'Directory.ReadWrite.All'],
  methods: ['UserAuthenticationMethod.ReadWrite.All'],
  group: ['Group.ReadWrite.All'],
  role: ['RoleManagement.ReadWrite.Directory'],
  federation: 'everyPermission',
  domain: ['Domain.ReadWrite.All', 'Directory.ReadWrite.All'],
  application: applications,
  servicePrincipal: applications,
  assignment: ['AppRoleAssignment.ReadWrite.All', 'Directory.ReadWrite.All'],
  consent: ['DelegatedPermissionGrant.ReadWrite.All', 'Directory.ReadWrite.All'],
  passwordReset: ['Policy.ReadWrite.Authorization'],
  userConsent: ['Policy.ReadWrite.Authorization'],
  conditionalAccess: ['Policy.ReadWrite.ConditionalAccess'],
  delivery: ['Application.ReadWrite.All', 'Synchronization.ReadWrite.All'],
  branding: ['OrganizationalBranding.ReadWrite.All'],
  scimToken: ['Application.ReadWrite.All'],
  organization: ['Organization.ReadWrite.All', 'Directory.ReadWrite.All'],
} satisfies Record<string, Need>;

export const READ_SECOND_FACTORS: Need = ['AuditLog.Read.All', 'UserAuthenticationMethod.Read.All'];
