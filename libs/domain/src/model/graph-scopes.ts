import type { PermissionScope } from './oauth-settings.js';
import { OTHER_SCOPES_FOR_ADMINISTRATORS, OTHER_SCOPES_FOR_USERS } from './other-permissions.js';
import { PERMISSIONS, type Permission } from './permissions.js';

/** OpenID Connect's own scopes. They go with any resource, and their consent is kept on Graph. */
export const SIGN_IN_SCOPES = ['openid', 'profile', 'email', 'offline_access'] as const;
export type SignInScope = (typeof SIGN_IN_SCOPES)[number];

export function isSignInScope(value: string): value is SignInScope {
  return (SIGN_IN_SCOPES as readonly string[]).includes(value);
}

type Row = readonly [value: string, id: string, allows: string];

const FOR_USERS: readonly Row[] = [
  ['openid', '37f7f235-527c-4136-accd-4a02d197296e', 'Sign you in'],
  ['profile', '14dad69e-099b-42c9-810b-d002981feec1', 'See your name and user name'],
  ['email', '64a6cdd6-aab1-4aaf-94b8-3cc8405e90d0', 'See your mail address'],
  ['offline_access', '7427e0e9-2fba-42fe-b0c0-848c9e6a8182', 'Keep its access while you are away'],
  ['User.Read', 'e1fe6dd8-ba31-4d61-89e7-88639da4683d', 'Read your profile'],
  ['User.ReadWrite', 'b4e74841-8e56-480b-be8b-910348b18b4c', 'Read and change your profile'],
  [
    'User.ReadBasic.All',
    'b340eb25-3456-403f-be2f-af7a0d370277',
    "See all users' names and mail addresses",
  ],
];

const ACCESS_AS_USER = 'Directory.AccessAsUser.All';

/** One that has the name of an application permission opens that permission. */
const FOR_ADMINISTRATORS: readonly Row[] = [
  [
    ACCESS_AS_USER,
    '0e263e50-5827-48a4-b97c-d940288653c7',
    'Do all that the signed-in user may do in the directory',
  ],
  ['Application.Read.All', 'c79f8feb-a9db-4090-85f9-90d820caa0eb', 'Read all applications'],
  [
    'Application.ReadWrite.All',
    'bdfbf15f-ee85-4955-8675-146e8e5296b5',
    'Read and change applications',
  ],
  [
    'AppRoleAssignment.ReadWrite.All',
    '84bccea3-f856-4a8a-967b-dbe0a3d53a64',
    'Give and remove app roles and application permissions',
  ],
  [
    'AuditLog.Read.All',
    'e4c9e354-4dc5-45b8-9e7c-e1393b0b1a20',
    "Read the directory's history and sign-ins",
  ],
  [
    'DelegatedPermissionGrant.Read.All',
    'a197cdc4-a8e8-4d49-9d35-4ca7c83887b4',
    'Read all consents',
  ],
  [
    'DelegatedPermissionGrant.ReadWrite.All',
    '41ce6ca6-6826-4807-84f1-1c82854f7ee5',
    'Give and remove consents',
  ],
  ['Directory.Read.All', '06da0dbc-49e2-44d2-8312-53f166ab848a', 'Read the whole directory'],
  [
    'Directory.ReadWrite.All',
    'c5366453-9fb0-48a5-a156-24f0c49a4b84',
    'Read the whole directory, and change users and groups',
  ],
  ['Domain.Read.All', '2f9ee017-59c1-4f1d-9472-bd5529a7b311', 'Read all domains'],
  ['Domain.ReadWrite.All', '0b5d694c-a244-4bde-86e6-eb5cd07730fe', 'Read and change domains'],
  ['Group.Read.All', '5f8c59db-677d-491f-a6b8-5f174b11ec1d', 'Read all groups'],
  ['Group.ReadWrite.All', '4e46008b-f24c-477d-8fff-7bb4ec7aafe0', 'Read and change groups'],
  ['GroupMember.Read.All', 'bc024368-1153-4739-b217-4326f2e966d0', 'Read who is in each group'],
  [
    'GroupMember.ReadWrite.All',
    'f81125ac-d3b7-4573-a3b2-7099cc39df9e',
    'Read and change who is in each group',
  ],
  [
    'Organization.Read.All',
    '4908d5b9-3fb2-4b1e-9336-1888b7937185',
    "Read the organization's details and licences",
  ],
  [
    'Organization.ReadWrite.All',
    '46ca0847-7e6b-426e-9775-ea810a948356',
    "Read and change the organization's details",
  ],
  [
    'OrganizationalBranding.Read.All',
    '9082f138-6f02-4f3a-9f4d-5f3c2ce5c688',
    'Read how the sign-in pages look',
  ],
  [
    'OrganizationalBranding.ReadWrite.All',
    '15ce63de-b141-4c9a-a9a5-241bf27c6aaf',
    'Change how the sign-in pages look',
  ],
  ['OrgContact.Read.All', '08432d1b-5911-483c-86df-7980af5cdee0', 'Read all contacts'],
  ['Policy.Read.All', '572fea84-0151-49b2-9301-11cb16974376', "Read the organization's policies"],
  [
    'Policy.ReadWrite.Authorization',
    'edd3c878-b384-41fd-95ad-e7407dd775be',
    'Change whether users may consent to applications',
  ],
  [
    'Policy.ReadWrite.ConditionalAccess',
    'ad902697-1014-4ef5-81ef-2b4301988e8c',
    'Read and change conditional access and security defaults',
  ],
  [
    'RoleManagement.Read.Directory',
    '741c54c3-0c1e-44a1-818b-3f97ab4e8c83',
    'Read who holds each directory role',
  ],
  [
    'RoleManagement.ReadWrite.Directory',
    'd01b97e9-cbc0-49fe-810a-750afd5527a3',
    'Give and remove directory roles',
  ],
  [
    'Synchronization.Read.All',
    '7aa02aeb-824f-4fbe-a3f7-611f751f5b55',
    'Read how accounts are provisioned to applications',
  ],
  [
    'Synchronization.ReadWrite.All',
    '7bb27fa3-ea8f-4d67-a916-87715b6188bd',
    'Provision accounts to applications',
  ],
  ['User.Read.All', 'a154be20-db9c-4678-8ab7-66f6cc099a59', "Read all users' profiles"],
  ['User.ReadWrite.All', '204e0828-b5ca-4ad8-b9f3-f32a958e7cc4', 'Read and change all users'],
  [
    'UserAuthenticationMethod.Read',
    '1f6b61c5-2f65-4135-9c9f-31c0f8d32b52',
    "Read the signed-in user's sign-in methods",
  ],
  [
    'UserAuthenticationMethod.Read.All',
    'aec28ec7-4d02-4e8c-b864-50163aea77eb',
    "Read all users' sign-in methods",
  ],
  [
    'UserAuthenticationMethod.ReadWrite.All',
    'b7887744-6746-4312-813d-72daeaee7e2d',
    "Remove other users' sign-in methods, reset their passwords and give them access passes",
  ],
  [
    'DirSync.ReadWrite.All',
    '5d0b7c1e-93a4-4f68-b2d7-6e8a41c9f305',
    'Mirror an on-premises directory',
  ],
];

function scopesOf(rows: readonly Row[], type: PermissionScope['type']): PermissionScope[] {
  return rows.map(([value, id, allows]) => ({
    id,
    value,
    type,
    isEnabled: true,
    adminConsentDisplayName: allows,
    userConsentDisplayName: allows,
  }));
}

/** Graph's delegated permissions, with Microsoft's ids. DirSync's is Tenantry's own. */
export const GRAPH_SCOPES: readonly PermissionScope[] = [
  ...scopesOf(FOR_USERS, 'User'),
  ...scopesOf(FOR_ADMINISTRATORS, 'Admin'),
  ...scopesOf(OTHER_SCOPES_FOR_USERS, 'User'),
  ...scopesOf(OTHER_SCOPES_FOR_ADMINISTRATORS, 'Admin'),
];

/**
 * The permissions that a scope lets a client use, if its user holds them too. The scopes that a
 * user may consent to open none.
 */
export function permissionsOpenedBy(scopeValue: string): readonly Permission[] {
  if (scopeValue === ACCESS_AS_USER) return PERMISSIONS;
  return PERMISSIONS.filter((permission) => permission === scopeValue);
}
