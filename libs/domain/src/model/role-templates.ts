import { PERMISSIONS, withImplied, type Permission } from './permissions.js';

export interface RoleTemplate {
  readonly id: string;
  readonly displayName: string;
  readonly description: string;
  readonly permissions: readonly Permission[];
}

export const GLOBAL_ADMINISTRATOR = '62e90394-69f5-4237-9190-012177145e10';

/** Microsoft's template ids, each with the permissions that it stands for here. */
export const ROLE_TEMPLATES: readonly RoleTemplate[] = [
  {
    id: GLOBAL_ADMINISTRATOR,
    displayName: 'Global Administrator',
    description: 'Holds every permission in the tenant.',
    permissions: PERMISSIONS,
  },
  {
    id: 'f2ef992c-3afb-46b9-b7cf-a126ee74c451',
    displayName: 'Global Reader',
    description: 'Reads the directory, its history, its sign-ins and its provisioning jobs.',
    permissions: ['Directory.Read.All', 'AuditLog.Read.All', 'Synchronization.Read.All'],
  },
  {
    id: 'e8611ab8-c189-46e8-94e1-60213ab1f814',
    displayName: 'Privileged Role Administrator',
    description: 'Manages the members of directory roles.',
    permissions: [
      'Directory.Read.All',
      'RoleManagement.ReadWrite.Directory',
      'DelegatedPermissionGrant.ReadWrite.All',
      'Policy.ReadWrite.Authorization',
    ],
  },
  {
    id: 'fe930be7-5e62-47db-91af-98c3a49a38b1',
    displayName: 'User Administrator',
    description: 'Manages users and groups.',
    permissions: ['Directory.Read.All', 'User.ReadWrite.All', 'Group.ReadWrite.All'],
  },
  {
    id: 'fdd7a751-b60b-444a-984c-02652fe8fa1c',
    displayName: 'Groups Administrator',
    description: 'Manages groups and their members.',
    permissions: ['Directory.Read.All', 'Group.ReadWrite.All'],
  },
  {
    id: '9b895d92-2cd3-44c7-9d02-a6ac2d5ea5c3',
    displayName: 'Application Administrator',
    description: 'Manages applications, service principals and their assignments.',
    permissions: [
      'Directory.Read.All',
      'Application.ReadWrite.All',
      'AppRoleAssignment.ReadWrite.All',
      'DelegatedPermissionGrant.ReadWrite.All',
      'Synchronization.ReadWrite.All',
    ],
  },
  {
    id: 'b1be1c3e-b65d-4f19-8427-f6fa0d97feb9',
    displayName: 'Conditional Access Administrator',
    description: 'Manages conditional access policies, named locations and security defaults.',
    permissions: ['Directory.Read.All', 'Policy.Read.All', 'Policy.ReadWrite.ConditionalAccess'],
  },
  {
    id: '8329153b-31d0-4727-b945-745eb3bc5f31',
    displayName: 'Domain Name Administrator',
    description: 'Adds, verifies and removes domains.',
    permissions: ['Directory.Read.All', 'Domain.ReadWrite.All'],
  },
  {
    id: '88d8e3e3-8f55-4a1e-953a-9b9898b8876b',
    displayName: 'Directory Readers',
    description: 'Reads the directory.',
    permissions: ['Directory.Read.All'],
  },
  {
    id: '9360feb5-f418-4baa-8175-e2a00bac4301',
    displayName: 'Directory Writers',
    description: 'Reads the directory, and writes users and groups.',
    permissions: ['Directory.ReadWrite.All'],
  },
  {
    id: 'd29b2b05-8046-44ba-8758-1e26182fcf32',
    displayName: 'Directory Synchronization Accounts',
    description: 'Mirrors an on-premises directory.',
    permissions: ['Directory.Read.All', 'DirSync.ReadWrite.All'],
  },
  {
    id: 'c4e39bd9-1100-46d3-8c65-fb160da0071f',
    displayName: 'Authentication Administrator',
    description: "Removes users' sign-in methods, and gives them access passes.",
    permissions: ['Directory.Read.All', 'UserAuthenticationMethod.ReadWrite.All'],
  },
];

export function roleTemplate(id: string): RoleTemplate | undefined {
  return ROLE_TEMPLATES.find((template) => template.id === id);
}

/** What a member of these directory roles holds, with all that it implies. */
export function permissionsOfRoleTemplates(ids: readonly string[]): Set<Permission> {
  return withImplied(ids.flatMap((id) => roleTemplate(id)?.permissions ?? []));
}
