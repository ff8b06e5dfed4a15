import type {
  Application,
  AppRoleAssignment,
  Registration,
  ServicePrincipal,
} from '../model/applications.js';
import type { ApiSettings, ClientSettings } from '../model/oauth-settings.js';
import type { FederatedCredential } from '../model/credentials.js';
import type { AuthenticationMethod } from '../model/authentication-methods.js';
import type { ConditionalAccessPolicy, NamedLocation } from '../model/conditional-access.js';
import type { PermissionGrant } from '../model/consent.js';
import type { ImageContent } from '../model/images.js';
import type { ObjectType, Patch } from '../model/objects.js';
import type { Contact, DirectoryRole, Group, User } from '../model/people.js';
import type { ScimToken } from '../model/scim.js';
import type { References, Stored } from '../model/stored.js';
import type { SynchronizationJob, SynchronizationTarget } from '../model/synchronization.js';
import type { ChangeSubscription, SubscriptionEnd } from '../model/subscriptions.js';
import type { Federation } from '../model/federation.js';
import type {
  Domain,
  DomainProfile,
  GlobalNameClaim,
  Organization,
  SigningKey,
  SubscribedSku,
  Tenant,
} from '../model/tenancy.js';

/** The lists of an application or a principal, whose items have events of their own. */
export type ItemProperty =
  'servicePrincipalNames' | 'replyUrls' | 'appRoles' | 'passwordCredentials' | 'keyCredentials';

/** An application has the first list and a user the second, but only once it has had an item. */
export type OptionalList = 'federatedIdentityCredentials' | 'authenticationMethods';

/** An object's properties, less those that the envelope of an event supplies. */
type Properties<Type> = Omit<Type, keyof Stored<string>>;

/** Changes to any properties but the `Reserved` ones, which only their own events may change. */
type Changes<Type, Reserved extends keyof Type = never> = Patch<
  Omit<Properties<Type>, Reserved>
> & {
  readonly [Key in Reserved]?: never;
};

/** A new application or principal always has its appId and all of its lists. */
type NewRegistration<Type extends Registration> = Patch<Properties<Type>> &
  Pick<Type, 'appId' | ItemProperty>;

type SessionProperty =
  'sessionStamp' | 'signInSessionsValidFromDateTime' | 'stampBeforePassword' | 'resetStamp';
type Password = Required<Pick<User, 'sealedPasswordHash' | 'lastPasswordChangeDateTime'>>;
type KeyState<State> = { readonly state: State } & Pick<SigningKey, 'stateChangedDateTime'>;

export type NoPayload = Readonly<Record<string, never>>;

/** The object at the other end of a link, whose near end is the event's subject. */
type LinkEnd = { readonly id: string; readonly objectType: ObjectType };

/** The resource is the event's subject. */
type Assignment = Pick<AppRoleAssignment, 'id' | 'principalId' | 'principalType' | 'appRoleId'>;

export type GrantEnds = Pick<PermissionGrant, 'clientId' | 'resourceId' | 'principalId'>;
/** All of the scopes that the grant has afterwards. */
type GrantScope = GrantEnds & {
  readonly scope: string;
  readonly privilegedClientId: string | null;
};

type Deletion = { readonly references: References };
type AddedItem<Property extends ItemProperty> = { readonly item: Registration[Property][number] };
/** The `key` of an item is its id or, in a list of texts, the text itself. */
type RemovedItem = { readonly key: string };

/** The `data` of every event. Stored logs depend on these names and shapes: add, but never change. */
export interface Payloads {
  UserCreated: Changes<User, SessionProperty | 'authenticationMethods'>;
  UserUpdated: Changes<
    User,
    | SessionProperty
    | keyof Password
    | 'accountEnabled'
    | 'signInBlocked'
    | 'assignedLicenses'
    | 'authenticationMethods'
  >;
  UserEnabled: { readonly accountEnabled: true };
  UserDisabled: { readonly accountEnabled: false };
  UserBlocked: {
    readonly accountEnabled: false;
    readonly signInBlocked: true;
    readonly onPremisesAccountEnabled: boolean;
  };
  UserUnblocked: { readonly signInBlocked: null; readonly onPremisesAccountEnabled: null };
  PasswordChanged: Password & Pick<User, 'stampBeforePassword'>;
  PasswordResetByMail: NoPayload;
  SignInSessionsRevoked: NoPayload;
  AuthenticationMethodAdded: { readonly item: AuthenticationMethod };
  /** The method as it is left when one of its codes has been used up. */
  AuthenticationMethodUsed: { readonly item: AuthenticationMethod };
  AuthenticationMethodRemoved: RemovedItem;
  LicensesChanged: Required<Pick<User, 'assignedLicenses'>>;
  ManagerAssigned: LinkEnd;
  ManagerRemoved: LinkEnd;
  UserDeleted: Deletion;
  UserRestored: NoPayload;
  UserPurged: NoPayload;

  ContactCreated: Changes<Contact>;
  ContactUpdated: Changes<Contact>;
  ContactPurged: NoPayload;

  GroupCreated: Changes<Group, 'ruleProgress'>;
  GroupUpdated: Changes<Group, 'ruleProgress'>;
  MembershipRuleProgressed: Required<Pick<Group, 'ruleProgress'>>;
  GroupDeleted: Deletion;
  GroupRestored: NoPayload;
  GroupPurged: NoPayload;
  DirectoryRoleActivated: Properties<DirectoryRole>;
  DirectoryRoleRequested: { readonly wasRequested: true };
  MemberAdded: LinkEnd;
  MemberRemoved: LinkEnd;
  OwnerAdded: LinkEnd;
  OwnerRemoved: LinkEnd;

  ApplicationCreated: NewRegistration<Application>;
  ApplicationUpdated: Changes<
    Application,
    ItemProperty | 'federatedIdentityCredentials' | 'appId' | 'signInAudience'
  >;
  ApplicationMadeMultiTenant: { readonly signInAudience: 'AzureADMultipleOrgs' };
  ApplicationMadeSingleTenant: { readonly signInAudience: 'AzureADMyOrg' };
  MappedClaimsNoLongerAccepted: { readonly acceptMappedClaims: false | null };
  ApplicationRestricted: Patch<
    ClientSettings & ApiSettings & Pick<Application, 'requestSignatureVerification'>
  >;
  FederatedCredentialAdded: { readonly item: FederatedCredential };
  FederatedCredentialDescribed: { readonly item: FederatedCredential };
  FederatedCredentialRemoved: RemovedItem;
  ApplicationDeleted: Deletion;
  ApplicationRestored: NoPayload;
  ApplicationPurged: NoPayload;

  ServicePrincipalCreated: NewRegistration<ServicePrincipal>;
  ServicePrincipalUpdated: Changes<
    ServicePrincipal,
    ItemProperty | 'appId' | 'accountEnabled' | 'appRoleAssignmentRequired'
  >;
  ServicePrincipalEnabled: { readonly accountEnabled: true };
  ServicePrincipalDisabled: { readonly accountEnabled: false };
  AssignmentRequired: { readonly appRoleAssignmentRequired: true };
  AssignmentNoLongerRequired: { readonly appRoleAssignmentRequired: false };
  AppRoleAssigned: Assignment;
  AppRoleUnassigned: Assignment;
  ServicePrincipalDeleted: Deletion;
  ServicePrincipalRestored: NoPayload;
  ServicePrincipalPurged: NoPayload;

  ServicePrincipalNameAdded: AddedItem<'servicePrincipalNames'>;
  ServicePrincipalNameRemoved: RemovedItem;
  ReplyUrlAdded: AddedItem<'replyUrls'>;
  ReplyUrlRemoved: RemovedItem;
  AppRoleAdded: AddedItem<'appRoles'>;
  AppRoleDisabled: AddedItem<'appRoles'>;
  AppRoleRemoved: RemovedItem;
  PasswordCredentialAdded: AddedItem<'passwordCredentials'>;
  PasswordCredentialRemoved: RemovedItem;
  KeyCredentialAdded: AddedItem<'keyCredentials'>;
  KeyCredentialRemoved: RemovedItem;

  SynchronizationTargetSet: Properties<SynchronizationTarget>;
  SynchronizationTargetChanged: Changes<SynchronizationTarget, 'servicePrincipalId'>;
  SynchronizationTargetRemoved: NoPayload;
  SynchronizationJobCreated: Properties<SynchronizationJob>;
  SynchronizationJobUpdated: Patch<
    Pick<SynchronizationJob, 'dialect' | 'removalLimit' | 'mappings'>
  >;
  SynchronizationJobStarted: { readonly state: 'Active' };
  SynchronizationJobPaused: { readonly state: 'Paused' };
  SynchronizationJobRestarted: { readonly state: 'Active'; readonly restartedDateTime: string };
  SynchronizationRemovalsApproved: { readonly removalsApprovedDateTime: string };
  SynchronizationJobRemoved: NoPayload;

  PermissionGrantCreated: GrantScope & Pick<PermissionGrant, 'consentType'>;
  PermissionGrantWidened: GrantScope;
  PermissionGrantNarrowed: GrantScope;
  PermissionGrantRemoved: GrantEnds;
  ConsentConfirmed: NoPayload;

  PurgeBegun: { readonly purging: true };

  ConditionalAccessPolicyCreated: Properties<ConditionalAccessPolicy>;
  ConditionalAccessPolicyUpdated: Changes<ConditionalAccessPolicy>;
  ConditionalAccessPolicyRemoved: NoPayload;
  NamedLocationCreated: Properties<NamedLocation>;
  NamedLocationUpdated: Changes<NamedLocation>;
  NamedLocationRemoved: NoPayload;
  SecurityDefaultsEnabled: { readonly securityDefaultsEnabled: true };
  SecurityDefaultsDisabled: { readonly securityDefaultsEnabled: null };

  SubscriptionCreated: Properties<ChangeSubscription>;
  SubscriptionUpdated: Partial<
    Pick<ChangeSubscription, 'expirationDateTime' | 'displayName' | 'sealedReceiver'>
  >;
  SubscriptionReauthorized: NoPayload;
  SubscriptionRemoved: NoPayload;
  SubscriptionEnded: {
    readonly reason: SubscriptionEnd;
    /** How many notifications ended with it, if delivery was following it. */
    readonly undelivered?: number;
    /** How many events delivery had yet to look at, if it was behind at the expiry. */
    readonly unreadEvents?: number;
  };

  OrganizationCreated: Pick<Organization, 'displayName'>;
  OrganizationUpdated: Changes<
    Organization,
    | 'branding'
    | 'syncDelay'
    | 'simulation'
    | 'securityDefaultsEnabled'
    | 'userConsentDisabled'
    | 'passwordResetEnabled'
  >;
  PasswordResetEnabled: { readonly passwordResetEnabled: true };
  PasswordResetDisabled: { readonly passwordResetEnabled: null };
  UserConsentDisabled: { readonly userConsentDisabled: true };
  UserConsentEnabled: { readonly userConsentDisabled: null };
  SyncDelayChanged: Patch<Pick<Organization, 'syncDelay'>>;
  SimulationChanged: Patch<Pick<Organization, 'simulation'>>;
  DomainAdded: Omit<Properties<Domain>, 'federation'>;
  DomainVerified: { readonly isVerified: true };
  DomainUpdated: Partial<Pick<Domain, 'isDefault'>> & Patch<DomainProfile>;
  DomainFederated: { readonly federation: Federation };
  DomainUnfederated: { readonly federation: null };
  DomainRemoved: NoPayload;
  SkuSubscribed: Properties<SubscribedSku>;
  SkuUpdated: Partial<Properties<SubscribedSku>>;
  SkuCancelled: NoPayload;
  BrandingChanged: Patch<Pick<Organization, 'branding'>>;
  LogoAdded: ImageContent;
  LogoReplaced: ImageContent;
  LogoRemoved: NoPayload;
  ScimTokenCreated: Properties<ScimToken>;
  ScimTokenRevoked: { readonly isRevoked: true; readonly secretHash: null };

  TenantCreated: Properties<Tenant>;
  TenantUpdated: Changes<Tenant, 'domain'>;
  TenantDeleted: NoPayload;
  NameClaimed: Properties<GlobalNameClaim>;
  NameReleased: NoPayload;
  SigningKeyCreated: Properties<SigningKey>;
  SigningKeyPromoted: KeyState<'active'>;
  SigningKeySuperseded: KeyState<'previous'>;
  SigningKeyRetired: NoPayload;
  OperatorTokenCreated: { readonly displayName: string; readonly secretHash: string };
  OperatorTokenRevoked: { readonly secretHash: null; readonly revokedDateTime: string };
}

export type EventType = keyof Payloads;
