import {
  MOST_POLICY_ENTRIES,
  type ApplicationConditions,
  type ClientAppType,
  type ConditionalAccessPolicy,
  type GrantControls,
  type LocationConditions,
  type PolicyConditions,
  type PolicyState,
  type SignInFrequency,
  type UserConditions,
} from '../model/conditional-access.js';
import type { Patch } from '../model/objects.js';
import type { Stored } from '../model/stored.js';
import { invalid, type Refusal } from './refusal.js';

export type PolicyDefinition = Omit<
  ConditionalAccessPolicy,
  keyof Stored<string> | 'modifiedDateTime'
>;

interface FrequencyChanges {
  readonly isEnabled?: boolean | null;
  readonly frequencyInterval?: SignInFrequency['frequencyInterval'] | null;
  readonly value?: number | null;
  readonly type?: 'hours' | 'days' | null;
}

/** A policy as Graph writes it. At every level, what is left out stays and null clears. */
export interface PolicyChanges {
  readonly displayName?: string;
  readonly description?: string | null;
  readonly state?: PolicyState;
  readonly conditions?: Patch<{
    users: Patch<UserConditions>;
    applications: Patch<ApplicationConditions>;
    locations: Patch<LocationConditions>;
    clientAppTypes: readonly ClientAppType[];
  }>;
  readonly grantControls?: Patch<GrantControls> | null;
  readonly sessionControls?: { readonly signInFrequency?: FrequencyChanges | null } | null;
}

/** Graph's clients know a malformed policy by this number. */
export function malformedPolicy(cause: string): Refusal {
  return invalid(`1007: The policy is not valid. ${cause}`);
}

const NO_USERS: UserConditions = {
  includeUsers: [],
  excludeUsers: [],
  includeGroups: [],
  excludeGroups: [],
  includeRoles: [],
  excludeRoles: [],
};
const NO_APPLICATIONS: ApplicationConditions = {
  includeApplications: [],
  excludeApplications: [],
  includeUserActions: [],
};
const NO_LOCATIONS: LocationConditions = { includeLocations: [], excludeLocations: [] };

function patched<T extends object>(blank: T, held: T | undefined, changes?: Patch<T> | null): T {
  if (changes === null) return blank;
  const given: Patch<T> = { ...held, ...changes };
  const names = Object.keys(blank) as (keyof T)[];
  return Object.fromEntries(names.map((name) => [name, given[name] ?? blank[name]])) as T;
}

function checkConditions({ users, applications, locations }: PolicyConditions): void {
  if (users.includeUsers.length + users.includeGroups.length + users.includeRoles.length === 0) {
    throw malformedPolicy('conditions.users needs includeUsers, includeGroups or includeRoles.');
  }
  const { includeApplications, excludeApplications, includeUserActions } = applications;
  const isForAction = includeUserActions.length > 0;
  const namesApplications = includeApplications.length + excludeApplications.length > 0;
  if (isForAction ? namesApplications : includeApplications.length === 0) {
    throw malformedPolicy(
      'conditions.applications needs either includeApplications or includeUserActions.',
    );
  }
  if (locations?.includeLocations.length === 0) {
    throw malformedPolicy('conditions.locations needs includeLocations, such as All.');
  }
  const included = { includeUsers: users.includeUsers, includeApplications };
  for (const [name, entries] of Object.entries(included)) {
    if (entries.includes('None') && entries.length > 1) {
      throw malformedPolicy(`${name} cannot have None beside another entry.`);
    }
  }
  if (
    Object.values({ ...users, ...applications, ...locations }).flat().length > MOST_POLICY_ENTRIES
  ) {
    throw malformedPolicy(
      `Its lists have more than the limit of ${MOST_POLICY_ENTRIES} entries in all. Use groups.`,
    );
  }
}

function conditionsAfter(
  held: PolicyConditions | undefined,
  changes: PolicyChanges['conditions'] = {},
): PolicyConditions {
  const locations = patched(NO_LOCATIONS, held?.locations, changes.locations);
  const hasLocations = locations.includeLocations.length + locations.excludeLocations.length > 0;
  const { clientAppTypes = held?.clientAppTypes } = changes;
  const conditions: PolicyConditions = {
    users: patched(NO_USERS, held?.users, changes.users),
    applications: patched(NO_APPLICATIONS, held?.applications, changes.applications),
    clientAppTypes: clientAppTypes?.length ? clientAppTypes : ['all'],
    ...(hasLocations && { locations }),
  };
  checkConditions(conditions);
  return conditions;
}

function grantAfter(
  held: GrantControls | undefined,
  changes: PolicyChanges['grantControls'],
): GrantControls | undefined {
  const grant = patched<GrantControls>({ operator: 'OR', builtInControls: [] }, held, changes);
  if (new Set(grant.builtInControls).size > 1) {
    throw malformedPolicy('grantControls.builtInControls cannot have block beside mfa.');
  }
  return grant.builtInControls.length > 0 ? grant : undefined;
}

function frequencyAfter(
  held: SignInFrequency | undefined,
  controls: PolicyChanges['sessionControls'],
): SignInFrequency | undefined {
  const changes = controls && controls.signInFrequency;
  if (changes === undefined) return held;
  if (changes === null || changes.isEnabled === false) return undefined;
  if (!held && !changes.isEnabled) throw malformedPolicy('signInFrequency needs isEnabled.');
  const hasPeriod = changes.value != null || changes.type != null;
  const interval = changes.frequencyInterval ?? (hasPeriod ? 'timeBased' : held?.frequencyInterval);
  if (interval === 'everyTime') {
    if (hasPeriod) throw malformedPolicy('signInFrequency takes no value or type with everyTime.');
    return { frequencyInterval: interval };
  }
  const { value, type }: FrequencyChanges = { ...held, ...changes };
  if (!value || !type) throw malformedPolicy('signInFrequency needs a value and a type.');
  return { frequencyInterval: 'timeBased', value, type };
}

/** The policy that the changes make of one that is held, or of nothing. It refuses a malformed one. */
export function definitionAfter(
  held: PolicyDefinition | undefined,
  changes: PolicyChanges,
): PolicyDefinition {
  const { displayName, description, state } = { ...held, ...changes };
  if (!displayName || !state) throw malformedPolicy('It needs a displayName and a state.');
  const conditions = conditionsAfter(held?.conditions, changes.conditions);
  const grantControls = grantAfter(held?.grantControls, changes.grantControls);
  const signInFrequency = frequencyAfter(held?.signInFrequency, changes.sessionControls);
  // Turning the frequency off is always allowed, even if that leaves the policy asking nothing.
  if (!grantControls && !signInFrequency && (!held || held.grantControls)) {
    throw malformedPolicy('It needs grantControls or sessionControls.signInFrequency.');
  }
  return {
    displayName,
    state,
    conditions,
    ...(description && { description }),
    ...(grantControls && { grantControls }),
    ...(signInFrequency && { signInFrequency }),
  };
}
