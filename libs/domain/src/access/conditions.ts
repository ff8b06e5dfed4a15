import {
  REGISTER_SECURITY_INFO,
  type ApplicationConditions,
  type ClientAppType,
  type LocationConditions,
  type NamedLocation,
  type PolicyConditions,
  type UserConditions,
} from '../model/conditional-access.js';
import type { Platform } from '../model/redirect-uris.js';
import { isInLocation, readIpAddress } from './ip-ranges.js';

type Entries = readonly string[];

/** How a sign-in began: in a web application, a native one, on another device, or by a password grant. */
export type SignInChannel = 'browser' | 'native' | 'device' | 'password';

export function channelOfPlatform(platform: Platform | undefined): SignInChannel {
  return platform === 'publicClient' ? 'native' : 'browser';
}

/** The password grant is the one legacy protocol here, and only programs use it. */
const TYPES_OF_CHANNEL: Readonly<Record<SignInChannel, readonly ClientAppType[]>> = {
  browser: ['browser'],
  native: ['mobileAppsAndDesktopClients'],
  device: ['mobileAppsAndDesktopClients'],
  password: ['mobileAppsAndDesktopClients', 'other'],
};

export interface AccessUser {
  readonly id: string;
  readonly isGuest: boolean;
  /** These and the roles include what the user is in through other groups. */
  readonly groupIds: readonly string[];
  readonly roleTemplateIds: readonly string[];
}

/** Where a sign-in comes from. Either part may be unknown. */
export interface AccessOrigin {
  readonly channel?: SignInChannel;
  readonly ipAddress?: string;
}

export interface AccessTarget {
  /** The client and its resources. A policy that covers any one of them applies. */
  readonly appIds: readonly string[];
  /** Graph, if only the user's own profile is wanted of it. Its appId covers it, but `All` does not. */
  readonly incidentalAppId?: string;
  readonly isRegistering?: boolean;
}

/** One user's attempt to reach something, as far as a policy's conditions can ask about it. */
export interface AccessAttempt extends AccessOrigin, AccessTarget {
  readonly user: AccessUser;
}

/** Graph's names for the conditions that an attempt does not meet, or might not. */
export type Mismatch =
  'users' | 'application' | 'userActions' | 'clientApps' | 'location' | 'notEnoughInformation';

function coversTarget(conditions: ApplicationConditions, target: AccessTarget): boolean {
  const { includeApplications: included, excludeApplications: excluded } = conditions;
  if (conditions.includeUserActions.includes(REGISTER_SECURITY_INFO)) {
    return target.isRegistering === true;
  }
  const isNamed = (appId: string): boolean => included.includes(appId) && !excluded.includes(appId);
  if (target.incidentalAppId !== undefined && isNamed(target.incidentalAppId)) return true;
  return target.appIds.some(
    included.includes('All') ? (appId) => !excluded.includes(appId) : isNamed,
  );
}

/** Sign-in keeps a user's list of groups between requests, so it is indexed once for all of them. */
const sets = new WeakMap<Entries, ReadonlySet<string>>();

function setOf(entries: Entries): ReadonlySet<string> {
  let set = sets.get(entries);
  if (!set) sets.set(entries, (set = new Set(entries)));
  return set;
}

/** Matches one attempt against many policies' conditions, and finds its locations only once. */
export class ConditionMatcher {
  private places: ReadonlySet<string> | undefined;

  constructor(
    private readonly attempt: AccessAttempt,
    private readonly locations: readonly NamedLocation[],
  ) {}

  mismatchesWith(conditions: PolicyConditions): Mismatch[] {
    const { users, applications, clientAppTypes, locations } = conditions;
    const found: Mismatch[] = [];
    if (!this.coversUser(users)) found.push('users');
    if (!coversTarget(applications, this.attempt)) {
      found.push(applications.includeUserActions.length > 0 ? 'userActions' : 'application');
    }
    const [client, place] = [this.coversClient(clientAppTypes), this.coversPlace(locations)];
    if (client === false) found.push('clientApps');
    if (place === false) found.push('location');
    const isUncertain = found.length === 0 && (client === undefined || place === undefined);
    return isUncertain ? ['notEnoughInformation'] : found;
  }

  private coversUser(users: UserConditions): boolean {
    return (
      this.isAmong(users.includeUsers, users.includeGroups, users.includeRoles) &&
      !this.isAmong(users.excludeUsers, users.excludeGroups, users.excludeRoles)
    );
  }

  private isAmong(users: Entries, groups: Entries, roles: Entries): boolean {
    const { id, isGuest, groupIds, roleTemplateIds } = this.attempt.user;
    return (
      users.includes('All') ||
      users.includes(id) ||
      (isGuest && users.includes('GuestsOrExternalUsers')) ||
      groups.some((group) => setOf(groupIds).has(group)) ||
      roles.some((role) => roleTemplateIds.includes(role))
    );
  }

  private coversClient(types: readonly ClientAppType[]): boolean | undefined {
    if (types.includes('all')) return true;
    const { channel } = this.attempt;
    return channel && TYPES_OF_CHANNEL[channel].some((type) => types.includes(type));
  }

  private coversPlace(locations: LocationConditions | undefined): boolean | undefined {
    if (!locations) return true;
    const { includeLocations: included, excludeLocations: excluded } = locations;
    if (included.includes('All') && excluded.length === 0) return true;
    const places = (this.places ??= this.findPlaces());
    if (!places) return undefined;
    return included.some((id) => places.has(id)) && !excluded.some((id) => places.has(id));
  }

  /** Every name by which a policy can mean the attempt's address. */
  private findPlaces(): Set<string> | undefined {
    const address = readIpAddress(this.attempt.ipAddress ?? '');
    if (!address) return undefined;
    const around = this.locations.filter((location) => isInLocation(address, location));
    const trusted = around.some(({ isTrusted }) => isTrusted) ? ['AllTrusted'] : [];
    return new Set(['All', ...trusted, ...around.map(({ id }) => id)]);
  }
}
