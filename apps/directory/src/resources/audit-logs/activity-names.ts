// Entra's names for what an event did, which scripts and detection rules match.
import { hasEffect, type DirectoryEvent, type EventType, type ObjectType } from '#domain';

type Naming = (event: DirectoryEvent) => string;

function inSmallWords(name: string): string {
  return name.replace(/(?<=.)[A-Z]/g, (capital) => ` ${capital}`).toLowerCase();
}

export function nounOf(type: ObjectType): string {
  return type === 'directoryRole' ? 'role' : inSmallWords(type);
}

function of(verb: string): Naming {
  return ({ objecttype }) => `${verb} ${nounOf(objecttype)}`;
}

const update = of('Update');

const passwordChange: Naming = ({ actor, subject }) =>
  actor === subject ? 'Change user password' : 'Reset user password';

function securityInfo(verb: string): Naming {
  return ({ actor, subject }) => `${actor === subject ? 'User' : 'Admin'} ${verb} security info`;
}

function credentials(verb: string): Naming {
  return ({ objecttype }) =>
    objecttype === 'application'
      ? 'Update application – Certificates and secrets management'
      : `${verb} service principal credentials`;
}

const assignment: Naming = (event) => {
  const holder = hasEffect(event, 'assign', 'unassign') && inSmallWords(event.data.principalType);
  if (hasEffect(event, 'unassign')) return `Remove app role assignment from ${holder}`;
  return `Add app role assignment ${holder === 'user' ? 'grant ' : ''}to ${holder}`;
};

/** The event's own name in words, for what Entra has no name for. */
const own: Naming = ({ type }) => type.charAt(0) + inSmallWords(type).slice(1);

const NAMES: Record<EventType, string | Naming> = {
  UserCreated: 'Add user',
  UserUpdated: 'Update user',
  UserEnabled: 'Enable account',
  UserDisabled: 'Disable account',
  UserBlocked: 'Disable account',
  UserUnblocked: 'Update user',
  PasswordChanged: passwordChange,
  PasswordResetByMail: 'Reset password (self-service)',
  SignInSessionsRevoked: 'Update StsRefreshTokenValidFrom Timestamp',
  AuthenticationMethodAdded: securityInfo('registered'),
  AuthenticationMethodUsed: 'Update user',
  AuthenticationMethodRemoved: securityInfo('deleted'),
  LicensesChanged: 'Change user license',
  ManagerAssigned: 'Set user manager',
  ManagerRemoved: 'Remove user manager',
  UserDeleted: 'Delete user',
  UserRestored: 'Restore user',
  UserPurged: 'Hard Delete user',
  ContactCreated: 'Add contact',
  ContactUpdated: 'Update contact',
  ContactPurged: 'Delete contact',
  GroupCreated: 'Add group',
  GroupUpdated: 'Update group',
  MembershipRuleProgressed: own,
  GroupDeleted: 'Delete group',
  GroupRestored: 'Restore Group',
  GroupPurged: 'Hard Delete group',
  DirectoryRoleActivated: 'Add role from template',
  DirectoryRoleRequested: 'Update role',
  MemberAdded: of('Add member to'),
  MemberRemoved: of('Remove member from'),
  OwnerAdded: of('Add owner to'),
  OwnerRemoved: of('Remove owner from'),
  ApplicationCreated: 'Add application',
  ApplicationUpdated: update,
  ApplicationMadeMultiTenant: update,
  ApplicationMadeSingleTenant: update,
  MappedClaimsNoLongerAccepted: update,
  ApplicationRestricted: update,
  FederatedCredentialAdded: update,
  FederatedCredentialDescribed: update,
  FederatedCredentialRemoved: update,
  ApplicationDeleted: 'Delete application',
  ApplicationRestored: 'Restore application',
  ApplicationPurged: 'Hard Delete application',
  ServicePrincipalCreated: 'Add service principal',
  ServicePrincipalUpdated: update,
  ServicePrincipalEnabled: update,
  ServicePrincipalDisabled: update,
  AssignmentRequired: update,
  AssignmentNoLongerRequired: update,
  AppRoleAssigned: assignment,
  AppRoleUnassigned: assignment,
  ServicePrincipalDeleted: 'Remove service principal',
  ServicePrincipalRestored: 'Restore service principal',
  ServicePrincipalPurged: 'Hard delete service principal',
  ServicePrincipalNameAdded: update,
  ServicePrincipalNameRemoved: update,
  ReplyUrlAdded: update,
  ReplyUrlRemoved: update,
  AppRoleAdded: update,
  AppRoleDisabled: update,
  AppRoleRemoved: update,
  PasswordCredentialAdded: credentials('Add'),
  PasswordCredentialRemoved: credentials('Remove'),
  KeyCredentialAdded: credentials('Add'),
  KeyCredentialRemoved: credentials('Remove'),
  PermissionGrantCreated: 'Add delegated permission grant',
  PermissionGrantWidened: 'Add delegated permission grant',
  PermissionGrantNarrowed: 'Remove delegated permission grant',
  PermissionGrantRemoved: 'Remove delegated permission grant',
  ConsentConfirmed: 'Consent to application',
  PurgeBegun: update,
  ConditionalAccessPolicyCreated: 'Add conditional access policy',
  ConditionalAccessPolicyUpdated: 'Update conditional access policy',
  ConditionalAccessPolicyRemoved: 'Delete conditional access policy',
  NamedLocationCreated: 'Add named location',
  NamedLocationUpdated: 'Update named location',
  NamedLocationRemoved: 'Delete named location',
  SecurityDefaultsEnabled: 'Update security defaults',
  SecurityDefaultsDisabled: 'Update security defaults',
  OrganizationCreated: 'Create Company',
  OrganizationUpdated: 'Set Company Information',
  PasswordResetEnabled: 'Update authorization policy',
  PasswordResetDisabled: 'Update authorization policy',
  UserConsentDisabled: 'Update authorization policy',
  UserConsentEnabled: 'Update authorization policy',
  SyncDelayChanged: 'Update company settings',
  SimulationChanged: 'Update company settings',
  DomainAdded: 'Add unverified domain',
  DomainVerified: 'Verify domain',
  DomainUpdated: 'Update domain',
  DomainFederated: 'Set federation settings on domain',
  DomainUnfederated: 'Set domain authentication',
  DomainRemoved: 'Remove domain',
  SkuSubscribed: 'Update company',
  SkuUpdated: 'Update company',
  SkuCancelled: 'Update company',
  BrandingChanged: 'Update company branding',
  LogoAdded: 'Add logo',
  LogoReplaced: 'Update logo',
  LogoRemoved: 'Delete logo',
  ScimTokenCreated: 'Add SCIM token',
  ScimTokenRevoked: 'Remove SCIM token',
  SynchronizationTargetSet: own,
  SynchronizationTargetChanged: own,
  SynchronizationTargetRemoved: own,
  SynchronizationJobCreated: own,
  SynchronizationJobUpdated: own,
  SynchronizationJobStarted: own,
  SynchronizationJobPaused: own,
  SynchronizationJobRestarted: own,
  SynchronizationRemovalsApproved: own,
  SynchronizationJobRemoved: own,
  SubscriptionCreated: own,
  SubscriptionUpdated: own,
  SubscriptionReauthorized: own,
  SubscriptionRemoved: own,
  SubscriptionEnded: own,
  TenantCreated: own,
  TenantUpdated: own,
  TenantDeleted: own,
  NameClaimed: own,
  NameReleased: own,
  SigningKeyCreated: own,
  SigningKeyPromoted: own,
  SigningKeySuperseded: own,
  SigningKeyRetired: own,
  OperatorTokenCreated: own,
  OperatorTokenRevoked: own,
};

export function activityNameOf(event: DirectoryEvent): string {
  const name = NAMES[event.type];
  return typeof name === 'string' ? name : name(event);
}
