import { event, type NewEvent } from '../events/event.js';
import type { Payloads } from '../events/payloads.js';
import { domainOf } from '../model/names.js';
import type { Patch } from '../model/objects.js';
import { lastingStampOf, type Person, type Synced, type User } from '../model/people.js';
import type { UserProfile } from '../model/profiles.js';
import type { ScimUserProperties } from '../model/scim.js';
import { decideAccountState } from './account-state.js';
import { differences, updated } from './differences.js';
import { invalid, masteredOnPremises } from './refusal.js';

/** What a tenant's domains say about the domain of a user principal name. */
export type DomainStatus = 'unverified' | 'managed' | 'federated';

export type UserProperties = Patch<
  Person &
    Synced &
    UserProfile &
    ScimUserProperties &
    Pick<
      User,
      | 'userType'
      | 'otherMails'
      | 'employeeId'
      | 'employeeType'
      | 'preferredLanguage'
      | 'usageLocation'
      | 'forceChangePasswordNextSignIn'
    >
> & { readonly accountEnabled?: boolean; readonly userPrincipalName?: string };

export interface UserCommand {
  readonly properties: UserProperties;
  readonly sealedPasswordHash?: string;
  readonly time: string;
  /** Only DirSync may write what an on-premises directory masters. */
  readonly fromDirSync?: boolean;
  /** The new user has no password, and gets in by an access pass, a reset or an administrator. */
  readonly withoutPassword?: boolean;
}

/** What stays in the tenant's hands on a user that DirSync mirrors. */
const CLOUD_MASTERED: readonly string[] = [
  'usageLocation',
  'preferredLanguage',
  'userType',
  'forceChangePasswordNextSignIn',
  'ageGroup',
  'authorizationInfo',
  'consentProvidedForMinor',
  'passwordPolicies',
  'aboutMe',
  'birthday',
  'interests',
  'mySite',
  'pastProjects',
  'responsibilities',
  'schools',
  'skills',
];

/** Licences and a block have events of their own, and are the tenant's too. */
export function isMasteredOnPremises(property: string): boolean {
  return ![...CLOUD_MASTERED, 'assignedLicenses', 'signInBlocked'].includes(property);
}

export function checkUserDomain(userPrincipalName: string, domain: DomainStatus): void {
  if (domain !== 'unverified') return;
  throw invalid(
    `The domain portion of the userPrincipalName property is invalid. You must use one of the verified domain names in your organization, and ${domainOf(userPrincipalName)} is not one.`,
  );
}

function checkImmutableId(immutableId: string | null | undefined, domain: DomainStatus): void {
  if (domain === 'federated' && !immutableId) {
    throw invalid('A user in a federated domain needs an onPremisesImmutableId.');
  }
}

function passwordProperties({
  sealedPasswordHash,
  time,
}: UserCommand): Omit<Payloads['PasswordChanged'], 'stampBeforePassword'> | undefined {
  return sealedPasswordHash ? { sealedPasswordHash, lastPasswordChangeDateTime: time } : undefined;
}

/** A request names only the extension attributes that change, but they are stored as one value. */
function withAllAttributes<Given extends Patch<UserProfile>>(
  user: UserProfile,
  properties: Given,
): Given {
  const given = properties.onPremisesExtensionAttributes;
  if (!given) return properties;
  const all = differences({}, { ...user.onPremisesExtensionAttributes, ...given });
  return { ...properties, onPremisesExtensionAttributes: Object.keys(all).length > 0 ? all : null };
}

export function decideCreateUser(
  domain: DomainStatus,
  command: UserCommand & { readonly id: string },
): NewEvent[] {
  const { id, properties, sealedPasswordHash, fromDirSync } = command;
  checkUserDomain(properties.userPrincipalName ?? '', domain);
  checkImmutableId(properties.onPremisesImmutableId, domain);
  if (domain === 'managed' && !sealedPasswordHash && !fromDirSync && !command.withoutPassword) {
    throw invalid('A password must be specified to create a new user: give passwordProfile.');
  }
  const data: Payloads['UserCreated'] = {
    userType: 'Member',
    ...differences({}, withAllAttributes({}, properties)),
    ...passwordProperties(command),
  };
  return [event('UserCreated', { objectType: 'user', id }, data)];
}

/** `domain` is the status of the domain that the user's name will be in afterwards. */
export function decideUpdateUser(
  { user, domain }: { readonly user: User; readonly domain: DomainStatus },
  command: UserCommand,
): NewEvent[] {
  const { accountEnabled, ...others } = command.properties;
  const changes = differences(user, withAllAttributes(user, others));
  const touchesSynced = Object.keys(changes).some((name) => !CLOUD_MASTERED.includes(name));
  if (user.onPremisesSyncEnabled && touchesSynced && !command.fromDirSync) {
    throw masteredOnPremises();
  }
  if (changes.userPrincipalName) checkUserDomain(changes.userPrincipalName, domain);
  if ('userPrincipalName' in changes || 'onPremisesImmutableId' in changes) {
    checkImmutableId({ ...user, ...changes }.onPremisesImmutableId, domain);
  }
  if (changes.usageLocation === null && user.assignedLicenses?.length) {
    throw invalid('usageLocation cannot be cleared while the user has licences.');
  }
  const password = passwordProperties(command);
  const state =
    accountEnabled === undefined
      ? []
      : decideAccountState(user, accountEnabled, command.fromDirSync);
  // Disabling the user changes the lasting stamp, and the password must not bring the old one back.
  const isDisabled = state.some(({ type }) => type === 'UserDisabled' || type === 'UserBlocked');
  const lasting = !isDisabled && { stampBeforePassword: lastingStampOf(user) };
  // SYNC may stop between two events, so the account is disabled first and enabled last.
  return [
    ...(accountEnabled ? [] : state),
    ...updated('UserUpdated', user, changes),
    ...(password ? [event('PasswordChanged', user, { ...password, ...lasting })] : []),
    ...(accountEnabled ? state : []),
  ];
}
