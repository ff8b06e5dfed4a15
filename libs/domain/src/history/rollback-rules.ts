import type { EventType } from '../events/payloads.js';

/** What a rollback leaves as it is, with the reason that it gives. */
export const KEPT = {
  password: 'A rollback never brings back an earlier password.',
  credential: 'A rollback never brings back a credential that was removed or changed.',
  secondFactor: 'A rollback never brings back a second factor that was removed or used.',
  secret: 'A rollback never brings back a secret or a token.',
  provider: "A rollback never brings back a provider's certificate or secret. Set it again.",
  sessions: 'Sessions that were revoked stay revoked.',
  purged: 'A purge is for good.',
  dirSync: 'DirSync owns this. Change it in the source directory.',
  verification: "A domain's verification is neither taken back nor brought back.",
  operator: "This is the operator's setting.",
  delivery: 'A rollback leaves provisioning and subscriptions as they are.',
  unknown: 'A rollback cannot undo this kind of change.',
} as const;

export type KeptReason = keyof typeof KEPT;

/**
 * - `undo`: what the event changed is set back.
 * - `implied`: it follows from another change, or is bookkeeping, and no comparison shows it.
 * - `credential` and `secondFactor`: one that was added is removed, and none comes back.
 * - Any other: the change stays, and is listed with that reason.
 */
export type RollbackRule = 'undo' | 'implied' | KeptReason;

/** A new event does not compile without a row. `undo` also needs code in resources/rollback. */
const RULES: Record<EventType, RollbackRule> = {
  UserCreated: 'undo',
  UserUpdated: 'undo',
  UserEnabled: 'undo',
  UserDisabled: 'undo',
  UserBlocked: 'undo',
  UserUnblocked: 'undo',
  PasswordChanged: 'password',
  PasswordResetByMail: 'sessions',
  SignInSessionsRevoked: 'sessions',
  AuthenticationMethodAdded: 'secondFactor',
  AuthenticationMethodUsed: 'secondFactor',
  AuthenticationMethodRemoved: 'secondFactor',
  LicensesChanged: 'undo',
  ManagerAssigned: 'undo',
  ManagerRemoved: 'undo',
  UserDeleted: 'undo',
  UserRestored: 'undo',
  UserPurged: 'purged',

  ContactCreated: 'dirSync',
  ContactUpdated: 'dirSync',
  ContactPurged: 'purged',

  GroupCreated: 'undo',
  GroupUpdated: 'undo',
  MembershipRuleProgressed: 'implied',
  GroupDeleted: 'undo',
  GroupRestored: 'undo',
  GroupPurged: 'purged',
  // Every role works from the start, so only its members matter.
  DirectoryRoleActivated: 'implied',
  DirectoryRoleRequested: 'implied',
  MemberAdded: 'undo',
  MemberRemoved: 'undo',
  OwnerAdded: 'undo',
  OwnerRemoved: 'undo',

  ApplicationCreated: 'undo',
  ApplicationUpdated: 'undo',
  ApplicationMadeMultiTenant: 'undo',
  ApplicationMadeSingleTenant: 'undo',
  MappedClaimsNoLongerAccepted: 'undo',
  ApplicationRestricted: 'undo',
  FederatedCredentialAdded: 'credential',
  FederatedCredentialDescribed: 'credential',
  FederatedCredentialRemoved: 'credential',
  ApplicationDeleted: 'undo',
  ApplicationRestored: 'undo',
  ApplicationPurged: 'purged',

  ServicePrincipalCreated: 'undo',
  ServicePrincipalUpdated: 'undo',
  ServicePrincipalEnabled: 'undo',
  ServicePrincipalDisabled: 'undo',
  AssignmentRequired: 'undo',
  AssignmentNoLongerRequired: 'undo',
  AppRoleAssigned: 'undo',
  AppRoleUnassigned: 'undo',
  ServicePrincipalDeleted: 'undo',
  ServicePrincipalRestored: 'undo',
  ServicePrincipalPurged: 'purged',

  ServicePrincipalNameAdded: 'undo',
  ServicePrincipalNameRemoved: 'undo',
  ReplyUrlAdded: 'undo',
  ReplyUrlRemoved: 'undo',
  AppRoleAdded: 'undo',
  AppRoleDisabled: 'undo',
  AppRoleRemoved: 'undo',
  PasswordCredentialAdded: 'credential',
  PasswordCredentialRemoved: 'credential',
  KeyCredentialAdded: 'credential',
  KeyCredentialRemoved: 'credential',

  PermissionGrantCreated: 'undo',
  PermissionGrantWidened: 'undo',
  PermissionGrantNarrowed: 'undo',
  PermissionGrantRemoved: 'undo',
  ConsentConfirmed: 'implied',

  PurgeBegun: 'implied',

  // These decide what is sent to another system, and what has been sent cannot be taken back.
  SynchronizationTargetSet: 'delivery',
  SynchronizationTargetChanged: 'delivery',
  SynchronizationTargetRemoved: 'delivery',
  SynchronizationJobCreated: 'delivery',
  SynchronizationJobUpdated: 'delivery',
  SynchronizationJobStarted: 'delivery',
  SynchronizationJobPaused: 'delivery',
  SynchronizationJobRestarted: 'delivery',
  SynchronizationRemovalsApproved: 'delivery',
  SynchronizationJobRemoved: 'delivery',
  SubscriptionCreated: 'delivery',
  SubscriptionUpdated: 'delivery',
  SubscriptionReauthorized: 'implied',
  SubscriptionRemoved: 'delivery',
  SubscriptionEnded: 'delivery',

  ScimTokenCreated: 'undo',
  ScimTokenRevoked: 'secret',

  ConditionalAccessPolicyCreated: 'undo',
  ConditionalAccessPolicyUpdated: 'undo',
  ConditionalAccessPolicyRemoved: 'undo',
  NamedLocationCreated: 'undo',
  NamedLocationUpdated: 'undo',
  NamedLocationRemoved: 'undo',
  SecurityDefaultsEnabled: 'undo',
  SecurityDefaultsDisabled: 'undo',

  OrganizationCreated: 'operator',
  OrganizationUpdated: 'undo',
  PasswordResetEnabled: 'undo',
  PasswordResetDisabled: 'undo',
  UserConsentDisabled: 'undo',
  UserConsentEnabled: 'undo',
  SyncDelayChanged: 'operator',
  SimulationChanged: 'operator',
  DomainAdded: 'undo',
  DomainVerified: 'verification',
  DomainUpdated: 'undo',
  // The settings are undone only as far as `federationAfterRollback` allows.
  DomainFederated: 'undo',
  DomainUnfederated: 'undo',
  DomainRemoved: 'undo',
  SkuSubscribed: 'operator',
  SkuUpdated: 'operator',
  SkuCancelled: 'operator',
  BrandingChanged: 'undo',
  // A logo follows the digest that its owner has of it.
  LogoAdded: 'implied',
  LogoReplaced: 'implied',
  LogoRemoved: 'implied',

  TenantCreated: 'operator',
  TenantUpdated: 'operator',
  TenantDeleted: 'operator',
  NameClaimed: 'operator',
  NameReleased: 'operator',
  SigningKeyCreated: 'operator',
  SigningKeyPromoted: 'operator',
  SigningKeySuperseded: 'operator',
  SigningKeyRetired: 'operator',
  OperatorTokenCreated: 'operator',
  OperatorTokenRevoked: 'operator',
};

/** An event that only a later release knows is never undone. */
export function rollbackRuleOf(type: EventType): RollbackRule {
  return Object.hasOwn(RULES, type) ? RULES[type] : 'unknown';
}
