import type { Need } from './session.js';

const applications: Need = ['Application.ReadWrite.All', 'Directory.ReadWrite.All'];

/** What the directory's routes ask for, by what is changed. */
export const WRITES = {
  user: ['User.ReadWrite.All'],
  userProperties: ['User.ReadWrite.All', 'Directory.ReadWrite.All'],
  group: ['Group.ReadWrite.All'],
  role: ['RoleManagement.ReadWrite.Directory'],
  federation: ['RoleManagement.ReadWrite.Directory'],
  domain: ['Domain.ReadWrite.All', 'Directory.ReadWrite.All'],
  application: applications,
  servicePrincipal: applications,
  assignment: ['AppRoleAssignment.ReadWrite.All', 'Directory.ReadWrite.All'],
  organization: ['Organization.ReadWrite.All'],
} satisfies Record<string, Need>;
