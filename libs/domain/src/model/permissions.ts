import { OTHER_ROLE_IDS } from './other-permissions.js';

/** The permissions of release 0.1.0. Never add to these. The last one is Tenantry's own. */
const FIRST_PERMISSION_IDS = {
  'Application.Read.All': '9a5d68dd-52b0-4cc2-bd40-abcf44ac3a30',
  'Application.ReadWrite.All': '1bfefb4e-e0b5-418b-a88f-73c46d2cc8e9',
  'AppRoleAssignment.ReadWrite.All': '06b708a9-e830-4db3-a914-8e69da51d44f',
  'AuditLog.Read.All': 'b0afded3-3588-46d8-8b3d-9842eff778da',
  'Directory.Read.All': '7ab1d382-f21e-4acd-a863-ba3e13f7da61',
  'Directory.ReadWrite.All': '19dbc75e-c2e2-444c-a770-ec69d8559fc7',
  'Domain.Read.All': 'dbb9058a-0e50-45d7-ae91-66909b5d4664',
  'Domain.ReadWrite.All': '7e05723c-0bb0-42da-be95-ae9f08a6e53c',
  'Group.Read.All': '5b567255-7703-4780-807c-7be8301ae99b',
  'Group.ReadWrite.All': '62a82d76-70ea-41e2-9197-370581804d09',
  'GroupMember.Read.All': '98830695-27a2-44f7-8c18-0c3ebc9698f6',
  'GroupMember.ReadWrite.All': 'dbaae8cf-10b5-4b86-a4a1-f871c94c6695',
  'Organization.Read.All': '498476ce-e0fe-48b0-b801-37ba7e2685c6',
  'Organization.ReadWrite.All': '292d869f-3427-49a8-9dab-8c70152b74e9',
  'OrgContact.Read.All': 'e1a88a34-94c4-4418-be12-c87b00e26bea',
  'RoleManagement.Read.Directory': '483bed4a-2ad3-4361-a73b-c83ccdbdc53c',
  'RoleManagement.ReadWrite.Directory': '9e3f62cf-ca93-4989-b6ce-bf83c28f9fe8',
  'User.Read.All': 'df021288-bdef-4463-88db-98f22de89214',
  'User.ReadWrite.All': '741f803b-c850-494e-b5df-cde7c675a1ca',
  'DirSync.ReadWrite.All': 'c1f5a7be-6d0e-4b57-9a43-2f8e1d7c5b90',
} as const;

/** Graph's application permissions that open something here, by their app role ids. */
export const PERMISSION_IDS = {
  ...FIRST_PERMISSION_IDS,
  'Application.ReadWrite.OwnedBy': '18a4783c-866b-4cc7-a460-3d5e5662c884',
  'DelegatedPermissionGrant.Read.All': '81b4724a-58aa-41c1-8a55-84ef97466587',
  'DelegatedPermissionGrant.ReadWrite.All': '8e8e4742-1d95-4f68-9d56-6ee75648c72a',
  'OrganizationalBranding.Read.All': 'eb76ac34-0d62-4454-b97c-185e4250dc20',
  'OrganizationalBranding.ReadWrite.All': 'd2ebfbc1-a5f8-424b-83a6-56ab5927a73c',
  'Policy.Read.All': '246dd0d5-5bd0-4def-940b-0421030a5b68',
  'Policy.ReadWrite.Authorization': 'fb221be6-99f2-473f-bd32-01c6a0e9ca3b',
  'Policy.ReadWrite.ConditionalAccess': '01c0a623-fc9b-48e9-b794-0756f8e8f067',
  'Synchronization.Read.All': '5ba43d2f-fa88-4db2-bd1c-a67c5f0fb1ce',
  'Synchronization.ReadWrite.All': '9b50c33d-700f-43b1-b2eb-87e89b703581',
  'UserAuthenticationMethod.Read.All': '38d9df27-64da-44fd-b7c5-a6fbac20248f',
  'UserAuthenticationMethod.ReadWrite.All': '50483e42-d915-4231-9639-7fdb7fd190e5',
} as const;

export type Permission = keyof typeof PERMISSION_IDS;

export const PERMISSIONS = Object.keys(PERMISSION_IDS) as readonly Permission[];

/** Whoever holds all of these, as the first client of any tenant does, holds every later one too. */
export const FIRST_PERMISSIONS = Object.keys(FIRST_PERMISSION_IDS) as readonly Permission[];

/** Whoever has users and groups sent to an application must hold all of these. */
export const PROVISIONING_PERMISSIONS: readonly Permission[] = [
  'Synchronization.ReadWrite.All',
  'User.Read.All',
  'Group.Read.All',
];

export function permissionOfRole(appRoleId: string): Permission | undefined {
  return PERMISSIONS.find((permission) => PERMISSION_IDS[permission] === appRoleId);
}

/** All of Graph's app roles: the permissions, and those that open nothing here. */
export const GRAPH_ROLE_IDS = { ...PERMISSION_IDS, ...OTHER_ROLE_IDS } as const;

export type GraphRole = keyof typeof GRAPH_ROLE_IDS;

export const GRAPH_ROLES = Object.keys(GRAPH_ROLE_IDS) as readonly GraphRole[];

export function graphRoleOf(appRoleId: string): GraphRole | undefined {
  return GRAPH_ROLES.find((role) => GRAPH_ROLE_IDS[role] === appRoleId);
}

/** A permission implies another only if it allows everything that the other does. */
const IMPLIES: Partial<Record<Permission, readonly Permission[]>> = {
  'Application.ReadWrite.All': ['Application.ReadWrite.OwnedBy'],
  'Application.ReadWrite.OwnedBy': ['Application.Read.All'],
  'DelegatedPermissionGrant.ReadWrite.All': ['DelegatedPermissionGrant.Read.All'],
  'Domain.ReadWrite.All': ['Domain.Read.All'],
  'Group.Read.All': ['GroupMember.Read.All'],
  'Group.ReadWrite.All': ['Group.Read.All', 'GroupMember.ReadWrite.All'],
  'GroupMember.ReadWrite.All': ['GroupMember.Read.All'],
  'Organization.Read.All': ['OrganizationalBranding.Read.All'],
  'Organization.ReadWrite.All': ['Organization.Read.All', 'OrganizationalBranding.ReadWrite.All'],
  'OrganizationalBranding.ReadWrite.All': ['OrganizationalBranding.Read.All'],
  'RoleManagement.ReadWrite.Directory': ['RoleManagement.Read.Directory'],
  'Synchronization.ReadWrite.All': ['Synchronization.Read.All'],
  'User.ReadWrite.All': ['User.Read.All'],
  'UserAuthenticationMethod.ReadWrite.All': ['UserAuthenticationMethod.Read.All'],
  'Directory.ReadWrite.All': ['Directory.Read.All', 'Group.ReadWrite.All'],
  'Directory.Read.All': [
    'Application.Read.All',
    'DelegatedPermissionGrant.Read.All',
    'Domain.Read.All',
    'Group.Read.All',
    'Organization.Read.All',
    'OrgContact.Read.All',
    'RoleManagement.Read.Directory',
    'User.Read.All',
  ],
};

export function withImplied(permissions: Iterable<Permission>): Set<Permission> {
  const all = new Set(permissions);
  // A set's iterator also visits what is added on the way.
  for (const permission of all) IMPLIES[permission]?.forEach((implied) => all.add(implied));
  return FIRST_PERMISSIONS.every((permission) => all.has(permission)) ? new Set(PERMISSIONS) : all;
}
