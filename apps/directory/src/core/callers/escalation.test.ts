import { afterAll, beforeAll, expect, test } from 'vitest';
import {
  EMPTY_LISTS,
  EVENTS,
  GRAPH_APP_ID,
  PERMISSION_IDS,
  PERMISSIONS,
  Refusal,
  ROLE_TEMPLATES,
  systemClock,
  withImplied,
  type EventType,
  type NewEvent,
  type Permission,
} from '#domain';
import type { Stores } from '#storage';
import { sqliteBackend } from '../../../../../libs/storage/src/testing/sqlite-backend.js';
import { SystemLogLock, Transaction } from '../commits/transaction.js';
import { UnitOfWork } from '../commits/unit-of-work.js';
import { operatorIn, systemIn, type Caller } from './caller.js';

const [HOME, AWAY] = ['1', '2'].map((digit) => `${digit.repeat(8)}-0000-4000-8000-000000000000`);
const READER = ROLE_TEMPLATES.find(({ displayName }) => displayName === 'Global Reader')!;

const clientWith = (permissions: readonly Permission[]): Caller => ({
  kind: 'application',
  tenantId: HOME,
  actor: 'client',
  permissions: withImplied(permissions),
});

/** Each privileged object of the scene is a Global Reader, and `almost` lacks one of its permissions. */
const CALLERS = {
  bare: clientWith([]),
  almost: clientWith(PERMISSIONS.filter((permission) => permission !== 'AuditLog.Read.All')),
  reader: clientWith(READER.permissions),
  full: clientWith(PERMISSIONS),
  operator: operatorIn(HOME),
  system: systemIn(HOME),
};

const ANYONE = 'bare almost reader full operator system';
const USER_READERS = 'almost reader full operator system';
const EQUALS = 'reader full operator system';
const FULL = 'full operator system';
const OPERATOR = 'operator system';

/** A subject is written as its object type and its id. Then come the payload, and who may. */
type Case = [subject: string, data: object, allowed: string];

/** Anyone may do this to a plain object, and only its equals to a privileged one. */
const guarded = (types: string, data: object = {}): Case[] =>
  types.split(' ').flatMap((type): Case[] => [
    [`${type} plain-${type}`, data, ANYONE],
    [`${type} strong-${type}`, data, EQUALS],
  ]);
const guardedProperties = (type: string, names: string) =>
  names.split(' ').flatMap((name) => guarded(type, { [name]: 'x' }));
const open = (subject: string, data: object = {}): Case[] => [[subject, data, ANYONE]];
const reserved = (subject: string, data: object = {}): Case[] => [[subject, data, OPERATOR]];

const forPolicies = (subject: string): Case[] => [[subject, {}, 'almost full operator system']];
const forProvisioning = (subject: string): Case[] => [[subject, {}, 'almost full operator system']];

const BOTH = 'application servicePrincipal';
const link = { id: 'plain-user', objectType: 'user' };
const registration = (appId: string) => ({ appId, ...EMPTY_LISTS });
const grant = (principalId: string, permission: Permission) => ({
  id: 'assignment',
  principalId,
  appRoleId: PERMISSION_IDS[permission],
});
const consent = (scope: string, resourceId = 'graph') => ({
  clientId: 'delegate',
  resourceId,
  scope,
});
const memberships: Case[] = [...guarded('group', link), ['directoryRole role', link, EQUALS]];

const CASES: Record<EventType, Case[]> = {
  UserCreated: open('user new'),
  UserUpdated: [
    ...guardedProperties('user', 'userPrincipalName displayName givenName surname mailNickname'),
    ...guardedProperties('user', 'mail otherMails proxyAddresses mobilePhone businessPhones'),
    ...guardedProperties('user', 'onPremisesImmutableId onPremisesSyncEnabled employeeId'),
    ...guardedProperties('user', 'userType forceChangePasswordNextSignIn aFutureProperty'),
    ...guarded('user', { city: 'Oslo', mail: null }),
    ...open('user strong-user', { jobTitle: 'Chief', city: 'Oslo', usageLocation: 'NO' }),
  ],
  UserEnabled: guarded('user'),
  UserDisabled: guarded('user'),
  UserBlocked: guarded('user'),
  UserUnblocked: guarded('user'),
  PasswordChanged: guarded('user'),
  PasswordResetByMail: guarded('user'),
  SignInSessionsRevoked: guarded('user'),
  AuthenticationMethodAdded: guarded('user', { item: { id: 'x' } }),
  AuthenticationMethodUsed: guarded('user', { item: { id: 'x' } }),
  AuthenticationMethodRemoved: guarded('user', { key: 'x' }),
  LicensesChanged: open('user strong-user'),
  ManagerAssigned: open('user strong-user', link),
  ManagerRemoved: open('user strong-user', link),
  UserDeleted: guarded('user'),
  UserRestored: guarded('user'),
  UserPurged: guarded('user'),

  ContactCreated: open('contact new'),
  ContactUpdated: open('contact contact'),
  ContactPurged: open('contact contact'),

  GroupCreated: open('group new'),
  GroupUpdated: [
    ...guardedProperties('group', 'displayName mail securityEnabled onPremisesSyncEnabled'),
    ...open('group strong-group', { description: 'x' }),
  ],
  GroupDeleted: guarded('group'),
  GroupRestored: guarded('group'),
  GroupPurged: guarded('group'),
  DirectoryRoleActivated: open('directoryRole new'),
  DirectoryRoleRequested: open('directoryRole role'),
  MemberAdded: memberships,
  MemberRemoved: memberships,
  OwnerAdded: guarded(`group ${BOTH}`, link),
  OwnerRemoved: guarded(`group ${BOTH}`, link),

  ApplicationCreated: open('application new', registration('new')),
  ApplicationUpdated: [
    ...guardedProperties('application', 'displayName logoutUrl acceptMappedClaims'),
    ...guardedProperties('application', 'spaRedirectUris optionalClaims preAuthorizedApplications'),
    ...open('application strong-application', { notes: 'x', tags: ['x'] }),
  ],
  ApplicationMadeMultiTenant: guarded('application'),
  ApplicationMadeSingleTenant: guarded('application'),
  MappedClaimsNoLongerAccepted: guarded('application'),
  ApplicationRestricted: guarded('application'),
  ApplicationDeleted: guarded('application'),
  ApplicationRestored: guarded('application'),
  ApplicationPurged: guarded('application'),

  ServicePrincipalCreated: open('servicePrincipal new', registration('new')),
  ServicePrincipalUpdated: [
    ...guardedProperties('servicePrincipal', 'displayName logoutUrl homepage tokenPolicy'),
    ...open('servicePrincipal strong-servicePrincipal', { description: 'x' }),
  ],
  ServicePrincipalEnabled: guarded('servicePrincipal'),
  ServicePrincipalDisabled: guarded('servicePrincipal'),
  AssignmentRequired: guarded('servicePrincipal'),
  AssignmentNoLongerRequired: guarded('servicePrincipal'),
  AppRoleAssigned: [
    ['servicePrincipal graph', grant('plain-servicePrincipal', 'AuditLog.Read.All'), EQUALS],
    ['servicePrincipal graph', grant('strong-servicePrincipal', 'User.Read.All'), USER_READERS],
    ...open('servicePrincipal strong-servicePrincipal', grant('plain-user', 'AuditLog.Read.All')),
  ],
  AppRoleUnassigned: [
    ['servicePrincipal graph', grant('plain-servicePrincipal', 'User.Read.All'), USER_READERS],
    ['servicePrincipal graph', grant('strong-servicePrincipal', 'User.Read.All'), EQUALS],
    ...open('servicePrincipal plain-servicePrincipal', grant('strong-user', 'AuditLog.Read.All')),
  ],
  ServicePrincipalDeleted: guarded('servicePrincipal'),
  ServicePrincipalRestored: guarded('servicePrincipal'),
  ServicePrincipalPurged: guarded('servicePrincipal'),

  ServicePrincipalNameAdded: guarded(BOTH, { item: 'urn:x' }),
  ServicePrincipalNameRemoved: guarded(BOTH, { key: 'urn:x' }),
  ReplyUrlAdded: [
    ...guarded(BOTH, { item: 'https://x.test' }),
    ['servicePrincipal delegate', { item: 'https://x.test' }, EQUALS],
  ],
  ReplyUrlRemoved: guarded(BOTH, { key: 'https://x.test' }),
  AppRoleAdded: guarded(BOTH, { item: { id: 'x' } }),
  AppRoleDisabled: guarded(BOTH, { item: { id: 'x' } }),
  AppRoleRemoved: guarded(BOTH, { key: 'x' }),
  PasswordCredentialAdded: guarded(BOTH, { item: { keyId: 'x' } }),
  PasswordCredentialRemoved: guarded(BOTH, { key: 'x' }),
  KeyCredentialAdded: guarded(BOTH, { item: { keyId: 'x' } }),
  KeyCredentialRemoved: guarded(BOTH, { key: 'x' }),
  FederatedCredentialAdded: guarded('application', { item: { id: 'x' } }),
  FederatedCredentialDescribed: guarded('application', { item: { id: 'x' } }),
  FederatedCredentialRemoved: guarded('application', { key: 'x' }),

  PermissionGrantCreated: [
    ['oauth2PermissionGrant new', consent('openid AuditLog.Read.All'), EQUALS],
    ['oauth2PermissionGrant new', consent('Directory.AccessAsUser.All'), FULL],
    ...open('oauth2PermissionGrant new', consent('openid User.Read')),
    ...open('oauth2PermissionGrant new', consent('AuditLog.Read.All', 'plain-servicePrincipal')),
  ],
  PermissionGrantWidened: [
    ['oauth2PermissionGrant held', consent('AuditLog.Read.All User.Read.All'), USER_READERS],
    ...open('oauth2PermissionGrant held', consent('AuditLog.Read.All User.Read')),
  ],
  PermissionGrantNarrowed: open('oauth2PermissionGrant held', consent('')),
  PermissionGrantRemoved: open('oauth2PermissionGrant held', consent('')),
  ConsentConfirmed: open('oauth2PermissionGrant held'),

  PurgeBegun: guarded(`user group ${BOTH}`),

  ConditionalAccessPolicyCreated: forPolicies('conditionalAccessPolicy new'),
  ConditionalAccessPolicyUpdated: forPolicies('conditionalAccessPolicy policy'),
  ConditionalAccessPolicyRemoved: forPolicies('conditionalAccessPolicy policy'),
  SynchronizationTargetSet: forProvisioning('synchronizationTarget new'),
  SynchronizationTargetChanged: forProvisioning('synchronizationTarget target'),
  SynchronizationTargetRemoved: open('synchronizationTarget target'),
  SynchronizationJobCreated: forProvisioning('synchronizationJob new'),
  SynchronizationJobUpdated: forProvisioning('synchronizationJob job'),
  SynchronizationJobStarted: forProvisioning('synchronizationJob job'),
  SynchronizationJobRestarted: forProvisioning('synchronizationJob job'),
  SynchronizationRemovalsApproved: forProvisioning('synchronizationJob job'),
  SynchronizationJobPaused: open('synchronizationJob job'),
  SynchronizationJobRemoved: open('synchronizationJob job'),
  NamedLocationCreated: forPolicies('namedLocation new'),
  NamedLocationUpdated: forPolicies('namedLocation office'),
  NamedLocationRemoved: forPolicies('namedLocation office'),
  SecurityDefaultsEnabled: forPolicies(`organization ${HOME}`),
  SecurityDefaultsDisabled: forPolicies(`organization ${HOME}`),

  SubscriptionCreated: open('subscription new'),
  SubscriptionUpdated: open('subscription subscription'),
  SubscriptionReauthorized: open('subscription subscription'),
  SubscriptionRemoved: open('subscription subscription'),
  SubscriptionEnded: open('subscription subscription'),

  OrganizationCreated: reserved('organization new'),
  OrganizationUpdated: open(`organization ${HOME}`),
  PasswordResetEnabled: open(`organization ${HOME}`),
  PasswordResetDisabled: open(`organization ${HOME}`),
  UserConsentDisabled: open(`organization ${HOME}`),
  UserConsentEnabled: open(`organization ${HOME}`),
  SyncDelayChanged: reserved(`organization ${HOME}`),
  SimulationChanged: reserved(`organization ${HOME}`),
  DomainAdded: open('domain new.test'),
  DomainVerified: open('domain home.test'),
  DomainUpdated: open('domain home.test'),
  DomainFederated: [['domain home.test', {}, FULL]],
  DomainUnfederated: [['domain home.test', {}, FULL]],
  DomainRemoved: open('domain home.test'),
  SkuSubscribed: reserved('subscribedSku new'),
  SkuUpdated: [
    ...open('subscribedSku sku', { consumedUnits: 1 }),
    ...reserved('subscribedSku sku', { seats: 9 }),
  ],
  MembershipRuleProgressed: reserved('group plain-group', { ruleProgress: { stage: 'done' } }),
  SkuCancelled: reserved('subscribedSku sku'),
  BrandingChanged: open(`organization ${HOME}`),
  LogoAdded: open('image new'),
  LogoReplaced: open('image logo'),
  LogoRemoved: open('image logo'),
  ScimTokenCreated: [['scimToken new', {}, 'almost full operator system']],
  ScimTokenRevoked: open('scimToken token'),

  TenantCreated: reserved('tenant new'),
  TenantUpdated: [
    ...open(`tenant ${HOME}`, { displayName: 'x' }),
    ...reserved(`tenant ${HOME}`, { syncDelay: '0' }),
    ...reserved(`tenant ${AWAY}`, { displayName: 'x' }),
  ],
  TenantDeleted: reserved(`tenant ${HOME}`),
  NameClaimed: [
    ...open('holding realm:urn:new', { tenantId: HOME }),
    ...open('holding appId:new'),
    ...reserved('holding realm:urn:new', { tenantId: AWAY }),
    ...reserved('holding realm:urn:away', { tenantId: HOME }),
    ...reserved('holding appId:stand-alone', { tenantId: HOME }),
    ...reserved('holding realm:https://away.test/new', { tenantId: HOME }),
  ],
  NameReleased: [
    ...open('holding domain:home.test'),
    ...open('holding realm:https://home.test/squatted'),
    ...reserved('holding realm:urn:away'),
    ...reserved('holding domain:away.test'),
    ...reserved('holding appId:stand-alone'),
  ],
  SigningKeyCreated: reserved('signingKey new'),
  SigningKeyPromoted: reserved('signingKey key'),
  SigningKeySuperseded: reserved('signingKey key'),
  SigningKeyRetired: reserved('signingKey key'),
  OperatorTokenCreated: reserved('operatorToken operator:new'),
  OperatorTokenRevoked: reserved('signingKey key'),
};

const backend = sqliteBackend();
let stores: Stores;

function eventOn(type: string, subject: string, data: object = {}) {
  const [objecttype, id] = subject.split(' ');
  return { type, objecttype, subject: id, data } as NewEvent;
}

/** Records the events as a command does, each in its own log, and leaves them uncommitted. */
async function draft(caller: Caller, events: NewEvent[]) {
  const transaction = await Transaction.begin(stores.directory!, new SystemLogLock(), HOME);
  const work = new UnitOfWork(transaction, { caller, correlationId: 'c' }, '2030-01-01', 100);
  for (const event of events) {
    const inSystem = ['tenant', 'holding', 'signingKey', 'operatorToken'].includes(
      event.objecttype,
    );
    await (inSystem ? work.recordInSystem([event]) : work.record([event]));
  }
  return transaction;
}

async function whoMay(event: NewEvent) {
  const allowed = [];
  for (const [name, caller] of Object.entries(CALLERS)) {
    try {
      await draft(caller, [event]);
      allowed.push(name);
    } catch (error) {
      if (!(error instanceof Refusal && error.kind === 'forbidden')) throw error;
    }
  }
  return allowed.join(' ');
}

beforeAll(async () => {
  stores = await backend.open(systemClock);
  const claim = (id: string, tenantId?: string) =>
    eventOn('NameClaimed', `holding ${id}`, { tenantId });
  const scene = await draft(CALLERS.operator, [
    ...['plain', 'strong'].flatMap((kind) => [
      eventOn('UserCreated', `user ${kind}-user`),
      eventOn('GroupCreated', `group ${kind}-group`),
      eventOn('ApplicationCreated', `application ${kind}-application`, registration(kind)),
      eventOn(
        'ServicePrincipalCreated',
        `servicePrincipal ${kind}-servicePrincipal`,
        registration(kind),
      ),
    ]),
    eventOn('DirectoryRoleActivated', 'directoryRole role', { roleTemplateId: READER.id }),
    eventOn('MemberAdded', 'directoryRole role', { id: 'strong-group' }),
    eventOn('MemberAdded', 'group strong-group', { id: 'strong-user' }),
    eventOn('MemberAdded', 'group strong-group', { id: 'strong-servicePrincipal' }),
    eventOn('ServicePrincipalCreated', 'servicePrincipal graph', registration(GRAPH_APP_ID)),
    eventOn('ServicePrincipalCreated', 'servicePrincipal delegate', registration('delegate')),
    eventOn('PermissionGrantCreated', 'oauth2PermissionGrant held', {
      ...consent('AuditLog.Read.All'),
      principalId: 'plain-user',
      privilegedClientId: 'delegate',
    }),
    eventOn('SynchronizationTargetSet', 'synchronizationTarget target', {
      servicePrincipalId: 'a',
    }),
    eventOn('SynchronizationJobCreated', 'synchronizationJob job', { servicePrincipalId: 'a' }),
    eventOn('ContactCreated', 'contact contact'),
    eventOn('ConditionalAccessPolicyCreated', 'conditionalAccessPolicy policy'),
    eventOn('NamedLocationCreated', 'namedLocation office'),
    eventOn('ScimTokenCreated', 'scimToken token'),
    eventOn('SubscriptionCreated', 'subscription subscription'),
    eventOn('OrganizationCreated', `organization ${HOME}`),
    eventOn('DomainAdded', 'domain home.test'),
    eventOn('SkuSubscribed', 'subscribedSku sku'),
    eventOn('LogoAdded', 'image logo'),
    eventOn('TenantCreated', `tenant ${HOME}`),
    eventOn('TenantCreated', `tenant ${AWAY}`),
    eventOn('SigningKeyCreated', 'signingKey key'),
    claim('domain:home.test', HOME),
    claim('domain:away.test', AWAY),
    claim('realm:urn:away', AWAY),
    claim('realm:https://home.test/squatted', AWAY),
    claim('appId:stand-alone'),
  ]);
  await scene.commit();
});

afterAll(async () => {
  await stores.close();
  await backend.remove();
});

test.each(Object.keys(EVENTS) as EventType[])('%s is held to its demand', async (type) => {
  expect(CASES[type]?.length, 'Each event of the catalogue needs a case here.').toBeGreaterThan(0);
  for (const [subject, data, allowed] of CASES[type]) {
    const described = `${subject} ${JSON.stringify(data)}`;
    expect(await whoMay(eventOn(type, subject, data)), described).toBe(allowed);
  }
});

test.each([
  ['UserTeleported', 'user plain-user'],
  ['toString', 'user plain-user'],
  ['TenantTeleported', `tenant ${HOME}`],
])('%s is not in the catalogue, and is refused to everybody', async (type, subject) => {
  expect(await whoMay(eventOn(type, subject))).toBe('');
});

test('reaching one object in a command does not open the next', async () => {
  const events = ['plain', 'strong'].map((kind) => eventOn('UserDisabled', `user ${kind}-user`));
  await expect(draft(CALLERS.almost, events)).rejects.toThrow('Insufficient privileges');
});
