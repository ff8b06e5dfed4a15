import type { Relation } from '../model/stored.js';
import type { EventType, ItemProperty, OptionalList } from './payloads.js';

/** What an event does to its subject. */
export type Effect =
  | { readonly kind: 'create' | 'softDelete' | 'restore' | 'purge' }
  /** The payload's properties replace the subject's, and `null` clears one. */
  | { readonly kind: 'merge' }
  | { readonly kind: 'addItem' | 'removeItem'; readonly property: ItemProperty | OptionalList }
  | { readonly kind: 'link' | 'unlink'; readonly relation: Relation }
  | { readonly kind: 'assign' | 'unassign' };

export type EventDefinition = Effect & {
  /** It takes something away, so it never waits for the provisioning delay. */
  readonly revokes?: true;
  /** It ends the user's sign-in sessions. */
  readonly endsSessions?: true;
};

const create = { kind: 'create' } as const;
const merge = { kind: 'merge' } as const;
const revoke = { kind: 'merge', revokes: true } as const;
const softDelete = { kind: 'softDelete', revokes: true } as const;
const restore = { kind: 'restore' } as const;
const purge = { kind: 'purge', revokes: true } as const;
const addItem = { kind: 'addItem' } as const;
const removeItem = { kind: 'removeItem', revokes: true } as const;
const link = { kind: 'link' } as const;
const unlink = { kind: 'unlink', revokes: true } as const;

/**
 * The effect of every event. Stored logs depend on these: add, but never change. An event also
 * needs a row in payloads.ts, demands.ts and rollback-rules.ts, and does not compile without them.
 */
export const EVENTS = {
  UserCreated: { ...create, endsSessions: true },
  UserUpdated: merge,
  UserEnabled: merge,
  UserDisabled: { ...revoke, endsSessions: true },
  UserBlocked: { ...revoke, endsSessions: true },
  UserUnblocked: merge,
  PasswordChanged: { ...revoke, endsSessions: true },
  // This follows the new password, and also ends the tokens that a change of password leaves alive.
  PasswordResetByMail: { ...revoke, endsSessions: true },
  SignInSessionsRevoked: { ...revoke, endsSessions: true },
  // A new method tightens the account: from then on, it must be shown before another is added.
  AuthenticationMethodAdded: { ...addItem, property: 'authenticationMethods', revokes: true },
  AuthenticationMethodUsed: { ...addItem, property: 'authenticationMethods', revokes: true },
  AuthenticationMethodRemoved: { ...removeItem, property: 'authenticationMethods' },
  LicensesChanged: merge,
  ManagerAssigned: { ...link, relation: 'manager' },
  ManagerRemoved: { ...unlink, relation: 'manager' },
  UserDeleted: { ...softDelete, endsSessions: true },
  UserRestored: restore,
  UserPurged: purge,

  ContactCreated: create,
  ContactUpdated: merge,
  ContactPurged: purge,

  GroupCreated: create,
  GroupUpdated: merge,
  MembershipRuleProgressed: merge,
  GroupDeleted: softDelete,
  GroupRestored: restore,
  GroupPurged: purge,
  DirectoryRoleActivated: create,
  DirectoryRoleRequested: merge,
  MemberAdded: { ...link, relation: 'member' },
  MemberRemoved: { ...unlink, relation: 'member' },
  OwnerAdded: { ...link, relation: 'owner' },
  OwnerRemoved: { ...unlink, relation: 'owner' },

  ApplicationCreated: create,
  ApplicationUpdated: merge,
  ApplicationMadeMultiTenant: merge,
  ApplicationMadeSingleTenant: revoke,
  MappedClaimsNoLongerAccepted: revoke,
  ApplicationRestricted: revoke,
  FederatedCredentialAdded: { ...addItem, property: 'federatedIdentityCredentials' },
  FederatedCredentialDescribed: { ...addItem, property: 'federatedIdentityCredentials' },
  FederatedCredentialRemoved: { ...removeItem, property: 'federatedIdentityCredentials' },
  ApplicationDeleted: softDelete,
  ApplicationRestored: restore,
  ApplicationPurged: purge,

  ServicePrincipalCreated: create,
  ServicePrincipalUpdated: merge,
  ServicePrincipalEnabled: merge,
  ServicePrincipalDisabled: revoke,
  AssignmentRequired: revoke,
  AssignmentNoLongerRequired: merge,
  AppRoleAssigned: { kind: 'assign' },
  AppRoleUnassigned: { kind: 'unassign', revokes: true },
  ServicePrincipalDeleted: softDelete,
  ServicePrincipalRestored: restore,
  ServicePrincipalPurged: purge,

  // These happen to a service principal or to an application.
  ServicePrincipalNameAdded: { ...addItem, property: 'servicePrincipalNames' },
  ServicePrincipalNameRemoved: { ...removeItem, property: 'servicePrincipalNames' },
  ReplyUrlAdded: { ...addItem, property: 'replyUrls' },
  ReplyUrlRemoved: { ...removeItem, property: 'replyUrls' },
  AppRoleAdded: { ...addItem, property: 'appRoles' },
  AppRoleDisabled: { ...addItem, property: 'appRoles', revokes: true },
  AppRoleRemoved: { ...removeItem, property: 'appRoles' },
  PasswordCredentialAdded: { ...addItem, property: 'passwordCredentials' },
  PasswordCredentialRemoved: { ...removeItem, property: 'passwordCredentials' },
  KeyCredentialAdded: { ...addItem, property: 'keyCredentials' },
  KeyCredentialRemoved: { ...removeItem, property: 'keyCredentials' },

  SynchronizationTargetSet: create,
  SynchronizationTargetChanged: merge,
  SynchronizationTargetRemoved: purge,
  SynchronizationJobCreated: create,
  SynchronizationJobUpdated: merge,
  SynchronizationJobStarted: merge,
  SynchronizationJobPaused: merge,
  SynchronizationJobRestarted: merge,
  SynchronizationRemovalsApproved: merge,
  SynchronizationJobRemoved: purge,

  PermissionGrantCreated: create,
  PermissionGrantWidened: merge,
  PermissionGrantNarrowed: revoke,
  PermissionGrantRemoved: purge,
  // This happens to a grant, or to the resource of an assignment, when the consent page accepts what
  // was stored already. It changes nothing, but takes what still waits past the provisioning delay.
  ConsentConfirmed: merge,

  // This happens to a deleted item that has too many links to be purged in one commit.
  PurgeBegun: revoke,

  // Any change to a policy or a location can shut someone out, so all of them are revocations.
  ConditionalAccessPolicyCreated: { ...create, revokes: true },
  ConditionalAccessPolicyUpdated: revoke,
  ConditionalAccessPolicyRemoved: purge,
  NamedLocationCreated: { ...create, revokes: true },
  NamedLocationUpdated: revoke,
  NamedLocationRemoved: purge,
  SecurityDefaultsEnabled: revoke,
  SecurityDefaultsDisabled: merge,

  SubscriptionCreated: create,
  SubscriptionUpdated: merge,
  SubscriptionReauthorized: merge,
  SubscriptionRemoved: purge,
  SubscriptionEnded: purge,

  OrganizationCreated: create,
  OrganizationUpdated: merge,
  PasswordResetEnabled: merge,
  PasswordResetDisabled: revoke,
  UserConsentDisabled: revoke,
  UserConsentEnabled: merge,
  SyncDelayChanged: merge,
  SimulationChanged: merge,
  DomainAdded: create,
  DomainVerified: merge,
  DomainUpdated: merge,
  DomainFederated: merge,
  DomainUnfederated: revoke,
  DomainRemoved: purge,
  SkuSubscribed: create,
  SkuUpdated: merge,
  SkuCancelled: purge,
  BrandingChanged: merge,
  LogoAdded: create,
  LogoReplaced: merge,
  LogoRemoved: purge,
  ScimTokenCreated: create,
  ScimTokenRevoked: revoke,

  // These are in the system log.
  TenantCreated: create,
  TenantUpdated: merge,
  TenantDeleted: purge,
  NameClaimed: create,
  NameReleased: purge,
  SigningKeyCreated: create,
  SigningKeyPromoted: merge,
  SigningKeySuperseded: merge,
  SigningKeyRetired: purge,
  OperatorTokenCreated: create,
  OperatorTokenRevoked: revoke,
} as const satisfies Record<EventType, EventDefinition>;

export type TypeWithEffect<Kind extends Effect['kind']> = {
  [Type in EventType]: (typeof EVENTS)[Type]['kind'] extends Kind ? Type : never;
}[EventType];
