import { SCIM_TOKEN_PERMISSIONS } from '../model/scim.js';
import { PROVISIONING_PERMISSIONS, type Permission } from '../model/permissions.js';
import type { EventOf, NewEvent } from './event.js';
import type { EventType, Payloads } from './payloads.js';

/**
 * What a caller must hold to cause an event, beyond the permission of its route. Asking this of
 * events means that no other way to the same change, such as a restore or DirSync, is forgotten.
 */
export type Demand =
  | { readonly kind: 'nothing' }
  /** Every permission that the event's subject has, or would have once restored. */
  | { readonly kind: 'subject' }
  /** If the subject is Graph: the permission itself, and all those of the principal that loses it. */
  | { readonly kind: 'appRole'; readonly appRoleId: string; readonly revokedFrom?: string }
  /** If the resource is Graph: every permission that is opened by a scope which the grant gains. */
  | { readonly kind: 'scopes'; readonly resourceId: string; readonly scope: string }
  | { readonly kind: 'permission'; readonly permission: Permission }
  | { readonly kind: 'allOf'; readonly permissions: readonly Permission[] }
  | { readonly kind: 'everyPermission' }
  /** The subject is the caller's own tenant. */
  | { readonly kind: 'ownTenant' }
  /** The subject is a global name that no other tenant owns, and it is claimed for no other. */
  | { readonly kind: 'freeName'; readonly claimedFor: string | undefined }
  /** The subject is a global name that the caller's tenant has claimed or owns. */
  | { readonly kind: 'ownName' }
  /** No tenant may cause the event. The operator and Tenantry's own housekeeping meet any demand. */
  | { readonly kind: 'operator' };

type Rule<Type extends EventType> = (data: Payloads[Type]) => Demand;

const nothing = (): Demand => ({ kind: 'nothing' });
const subject = (): Demand => ({ kind: 'subject' });
const everyPermission = (): Demand => ({ kind: 'everyPermission' });
const conditionalAccess = (): Demand => ({
  kind: 'permission',
  permission: 'Policy.ReadWrite.ConditionalAccess',
});
const sendsPeople = (): Demand => ({ kind: 'allOf', permissions: PROVISIONING_PERMISSIONS });
const ownTenant = (): Demand => ({ kind: 'ownTenant' });
const operator = (): Demand => ({ kind: 'operator' });

/**
 * Applies `lesser` to a change of only the listed properties, and `rule` to any other. A property
 * that is added to the model later therefore gets the stricter one.
 */
function unlessOnly<Data extends object>(
  rule: () => Demand,
  properties: readonly (keyof Data)[],
  lesser = nothing,
): (data: Data) => Demand {
  const listed = new Set<PropertyKey>(properties);
  return (data) => (Object.keys(data).every((name) => listed.has(name)) ? lesser() : rule());
}

const DEMANDS: { readonly [Type in EventType]: Rule<Type> } = {
  // A new object has no privileges. Each one that it gains later is an event with its own demand.
  UserCreated: nothing,
  ContactCreated: nothing,
  GroupCreated: nothing,
  DirectoryRoleActivated: nothing,
  ApplicationCreated: nothing,
  ServicePrincipalCreated: nothing,

  // Names, mail addresses, phone numbers and on-premises ids are how people and applications
  // recognise a user, and where they send the means to recover an account.
  UserUpdated: unlessOnly(subject, [
    'jobTitle',
    'department',
    'companyName',
    'employeeType',
    'officeLocation',
    'streetAddress',
    'city',
    'state',
    'postalCode',
    'country',
    'preferredLanguage',
    'usageLocation',
    'onPremisesLastSyncDateTime',
  ]),
  UserEnabled: subject,
  UserDisabled: subject,
  UserBlocked: subject,
  UserUnblocked: subject,
  PasswordChanged: subject,
  PasswordResetByMail: subject,
  SignInSessionsRevoked: subject,
  AuthenticationMethodAdded: subject,
  AuthenticationMethodUsed: subject,
  AuthenticationMethodRemoved: subject,
  UserDeleted: subject,
  UserRestored: subject,
  UserPurged: subject,

  // No permission and no token depends on a licence, a manager or a contact.
  LicensesChanged: nothing,
  ManagerAssigned: nothing,
  ManagerRemoved: nothing,
  ContactUpdated: nothing,
  ContactPurged: nothing,

  // Every role works from the start, so asking for one to be activated changes nobody's rights.
  DirectoryRoleRequested: nothing,

  // The subject is the group or role, whose privileges its members share. Under another name, a
  // privileged group could be taken for a harmless one and be given members.
  GroupUpdated: unlessOnly(subject, ['description', 'onPremisesLastSyncDateTime']),
  GroupDeleted: subject,
  GroupRestored: subject,
  GroupPurged: subject,
  MemberAdded: subject,
  MemberRemoved: subject,
  OwnerAdded: subject,
  OwnerRemoved: subject,
  // The directory records this by itself, with the changes of membership that a rule decides.
  MembershipRuleProgressed: operator,

  // These decide who can act as an application, where its tokens go, and what the tokens say.
  ApplicationUpdated: unlessOnly(subject, ['description', 'notes', 'tags']),
  ApplicationMadeMultiTenant: subject,
  ApplicationMadeSingleTenant: subject,
  MappedClaimsNoLongerAccepted: subject,
  ApplicationRestricted: subject,
  FederatedCredentialAdded: subject,
  FederatedCredentialDescribed: subject,
  FederatedCredentialRemoved: subject,
  ApplicationDeleted: subject,
  ApplicationRestored: subject,
  ApplicationPurged: subject,
  ServicePrincipalUpdated: unlessOnly(subject, ['description', 'notes', 'tags']),
  ServicePrincipalEnabled: subject,
  ServicePrincipalDisabled: subject,
  AssignmentRequired: subject,
  AssignmentNoLongerRequired: subject,
  ServicePrincipalDeleted: subject,
  ServicePrincipalRestored: subject,
  ServicePrincipalPurged: subject,
  ServicePrincipalNameAdded: subject,
  ServicePrincipalNameRemoved: subject,
  ReplyUrlAdded: subject,
  ReplyUrlRemoved: subject,
  AppRoleAdded: subject,
  AppRoleDisabled: subject,
  AppRoleRemoved: subject,
  PasswordCredentialAdded: subject,
  PasswordCredentialRemoved: subject,
  KeyCredentialAdded: subject,
  KeyCredentialRemoved: subject,

  PurgeBegun: subject,

  // A role of any other resource than Graph opens nothing in the directory.
  AppRoleAssigned: ({ appRoleId }) => ({ kind: 'appRole', appRoleId }),
  AppRoleUnassigned: ({ appRoleId, principalId }) => ({
    kind: 'appRole',
    appRoleId,
    revokedFrom: principalId,
  }),

  // A job sends users and groups to a server of the caller's choice, so whoever aims it, widens it
  // or sets it going must be allowed to read them all.
  SynchronizationTargetSet: sendsPeople,
  SynchronizationTargetChanged: sendsPeople,
  SynchronizationJobCreated: sendsPeople,
  SynchronizationJobUpdated: sendsPeople,
  SynchronizationJobStarted: sendsPeople,
  SynchronizationJobRestarted: sendsPeople,
  SynchronizationRemovalsApproved: sendsPeople,
  // These send nothing. The purge of a principal removes its job and its target.
  SynchronizationJobPaused: nothing,
  SynchronizationJobRemoved: nothing,
  SynchronizationTargetRemoved: nothing,

  PermissionGrantCreated: ({ resourceId, scope }) => ({ kind: 'scopes', resourceId, scope }),
  PermissionGrantWidened: ({ resourceId, scope }) => ({ kind: 'scopes', resourceId, scope }),
  // Ending a consent gives nobody anything, and takes no permission from an administrator.
  PermissionGrantNarrowed: nothing,
  PermissionGrantRemoved: nothing,
  ConsentConfirmed: nothing,

  // Whoever sets a domain's provider can sign in as any of its users, present or future. Removing
  // the provider shuts those users out, or brings their old passwords back into use.
  DomainFederated: everyPermission,
  DomainUnfederated: everyPermission,
  // A domain has no users before it is verified, and is removed only once it has none.
  DomainAdded: nothing,
  DomainVerified: nothing,
  DomainUpdated: nothing,
  DomainRemoved: nothing,

  ConditionalAccessPolicyCreated: conditionalAccess,
  ConditionalAccessPolicyUpdated: conditionalAccess,
  ConditionalAccessPolicyRemoved: conditionalAccess,
  NamedLocationCreated: conditionalAccess,
  NamedLocationUpdated: conditionalAccess,
  NamedLocationRemoved: conditionalAccess,
  SecurityDefaultsEnabled: conditionalAccess,
  SecurityDefaultsDisabled: conditionalAccess,

  // A subscription gives nobody a right. It tells its owner only what the owner may read, and
  // delivery asks that again before each notification.
  SubscriptionCreated: nothing,
  SubscriptionUpdated: nothing,
  SubscriptionReauthorized: nothing,
  SubscriptionRemoved: nothing,
  SubscriptionEnded: nothing,

  OrganizationCreated: operator,
  OrganizationUpdated: nothing,
  // A mailbox alone never resets the password of a user who has a directory role.
  PasswordResetEnabled: nothing,
  PasswordResetDisabled: nothing,
  // A user's own consent reaches only the scopes that open nothing in the directory.
  UserConsentDisabled: nothing,
  UserConsentEnabled: nothing,
  SyncDelayChanged: operator,
  SimulationChanged: operator,
  SkuSubscribed: operator,
  SkuUpdated: unlessOnly(operator, ['consumedUnits']),
  SkuCancelled: operator,
  // Branding is only shown, and decides nothing.
  BrandingChanged: nothing,
  LogoAdded: nothing,
  LogoReplaced: nothing,
  LogoRemoved: nothing,
  // A token holds no more than its creator, and revoking one gives nobody anything.
  ScimTokenCreated: () => ({ kind: 'allOf', permissions: SCIM_TOKEN_PERMISSIONS }),
  ScimTokenRevoked: nothing,

  TenantCreated: operator,
  TenantUpdated: unlessOnly(operator, ['displayName'], ownTenant),
  TenantDeleted: operator,
  NameClaimed: ({ tenantId }) => ({ kind: 'freeName', claimedFor: tenantId }),
  NameReleased: () => ({ kind: 'ownName' }),
  SigningKeyCreated: operator,
  SigningKeyPromoted: operator,
  SigningKeySuperseded: operator,
  SigningKeyRetired: operator,
  OperatorTokenCreated: operator,
  OperatorTokenRevoked: operator,
};

function applyRule<Type extends EventType>({ type, data }: EventOf<Type>): Demand {
  return DEMANDS[type](data);
}

/** An event that is not in the catalogue has no demand, and so nobody may cause it. */
export function demandOf(event: NewEvent): Demand | undefined {
  return Object.hasOwn(DEMANDS, event.type) ? applyRule(event) : undefined;
}
