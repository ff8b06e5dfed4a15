// Graph nests a policy four levels deep. The console, the command line and `apply` edit a flat outline.
import { differences } from '../deciders/differences.js';
import type { PolicyChanges } from '../deciders/policy-definition.js';
import type { ClientAppType, PolicyState } from '../model/conditional-access.js';

/** What the ids in each of a policy's lists are the ids of. */
export const LIST_KINDS = {
  includeUsers: 'user',
  excludeUsers: 'user',
  includeGroups: 'group',
  excludeGroups: 'group',
  includeRoles: 'role',
  excludeRoles: 'role',
  includeApplications: 'application',
  excludeApplications: 'application',
  includeLocations: 'location',
  excludeLocations: 'location',
} as const;

export type ListName = keyof typeof LIST_KINDS;
export type ListKind = (typeof LIST_KINDS)[ListName];
export const LIST_NAMES = Object.keys(LIST_KINDS) as readonly ListName[];

export const GRANTS = ['mfa', 'block', 'none'] as const;

export interface PolicyOutline extends Readonly<Record<ListName, readonly string[]>> {
  readonly displayName: string;
  readonly description: string | null;
  readonly state: PolicyState;
  readonly includeUserActions: readonly string[];
  readonly clientAppTypes: readonly ClientAppType[];
  readonly grant: (typeof GRANTS)[number];
  /** `everyTime`, or hours or days, as in `8h` and `30d`. */
  readonly signInFrequency: string | null;
}

/** A policy as Graph shows it. */
export interface ShownPolicy extends PolicyChanges {
  readonly id: string;
  readonly displayName: string;
  readonly state: PolicyState;
}

export const FREQUENCY_FORMS = 'everyTime, or from 1 to 365 hours or days, such as 8h or 30d';

export function parseFrequency(text: string): string | undefined {
  if (/^every[ -]?time$/i.test(text.trim())) return 'everyTime';
  const [, count, unit = ''] = /^(\d{1,3}) ?(h|hours?|d|days?)$/i.exec(text.trim()) ?? [];
  const value = Number(count);
  return value >= 1 && value <= 365 ? `${value}${unit.charAt(0).toLowerCase()}` : undefined;
}

export const STATE_FORMS = 'on, off or report-only';

export function parseState(text: string): PolicyState | undefined {
  const word = text.toLowerCase().replace(/[ -]/g, '');
  if (['on', 'enabled'].includes(word)) return 'enabled';
  if (['off', 'disabled'].includes(word)) return 'disabled';
  const isReportOnly = ['reportonly', 'enabledforreportingbutnotenforced'].includes(word);
  return isReportOnly ? 'enabledForReportingButNotEnforced' : undefined;
}

/** Fills in what goes without saying: every application, every client, and anywhere else. */
export function completeOutline(given: Partial<PolicyOutline>): PolicyOutline {
  const lists = Object.fromEntries(LIST_NAMES.map((name) => [name, [...new Set(given[name])]]));
  const isEmpty = (name: ListName): boolean => lists[name]?.length === 0;
  const { includeUserActions = [], clientAppTypes = [] } = given;
  const isForAll = isEmpty('includeApplications') && includeUserActions.length === 0;
  const isElsewhere = isEmpty('includeLocations') && !isEmpty('excludeLocations');
  return {
    displayName: given.displayName ?? '',
    description: given.description || null,
    state: given.state ?? 'enabledForReportingButNotEnforced',
    ...(lists as Record<ListName, string[]>),
    ...(isForAll && { includeApplications: ['All'] }),
    ...(isElsewhere && { includeLocations: ['All'] }),
    includeUserActions,
    clientAppTypes: clientAppTypes.length > 0 ? clientAppTypes : ['all'],
    grant: given.grant ?? 'none',
    signInFrequency: given.signInFrequency ?? null,
  };
}

export function outlineOf(policy: ShownPolicy): PolicyOutline {
  const { users, applications, locations, clientAppTypes } = policy.conditions ?? {};
  const { isEnabled, value, type } = policy.sessionControls?.signInFrequency ?? {};
  const frequency = value && type ? `${value}${type.charAt(0)}` : 'everyTime';
  return completeOutline({
    ...({ ...policy, ...users, ...applications, ...locations } as Partial<PolicyOutline>),
    clientAppTypes: clientAppTypes ?? [],
    grant: policy.grantControls?.builtInControls?.[0],
    signInFrequency: isEnabled ? frequency : null,
  });
}

/** What differs between two outlines. The order within a list does not count. */
export function outlineChanges(held: PolicyOutline, wanted: PolicyOutline): Partial<PolicyOutline> {
  const sorted = (outline: PolicyOutline): Partial<PolicyOutline> =>
    Object.fromEntries(
      Object.entries(outline).map(([name, value]: [string, unknown]) => [
        name,
        Array.isArray(value) ? value.toSorted() : value,
      ]),
    );
  return differences(sorted(held), sorted(wanted));
}

function sessionControlsOf(frequency: string | null): PolicyChanges['sessionControls'] {
  if (frequency === null) return null;
  if (frequency === 'everyTime') {
    return { signInFrequency: { isEnabled: true, frequencyInterval: frequency } };
  }
  const [value, type] = [
    Number.parseInt(frequency),
    frequency.endsWith('h') ? 'hours' : 'days',
  ] as const;
  return { signInFrequency: { isEnabled: true, frequencyInterval: 'timeBased', value, type } };
}

/** The part of an object that has values, or nothing if no part has. */
function given<Part extends object>(part: Part): Part | undefined {
  const entries = Object.entries(part).filter(([, value]) => value !== undefined);
  return entries.length > 0 ? (Object.fromEntries(entries) as Part) : undefined;
}

/** The body of a POST or a PATCH that writes these parts of an outline, and no others. */
export function policyBodyOf(parts: Partial<PolicyOutline>): PolicyChanges {
  const { displayName, description, state, clientAppTypes, grant, signInFrequency } = parts;
  const listsOf = (...kinds: ListKind[]): object =>
    Object.fromEntries(
      LIST_NAMES.flatMap((name) => (kinds.includes(LIST_KINDS[name]) ? [[name, parts[name]]] : [])),
    );
  const conditions = given({
    users: given(listsOf('user', 'group', 'role')),
    applications: given({
      ...listsOf('application'),
      includeUserActions: parts.includeUserActions,
    }),
    locations: given(listsOf('location')),
    clientAppTypes,
  });
  const body: PolicyChanges = {
    displayName,
    description,
    state,
    conditions,
    grantControls:
      grant && (grant === 'none' ? null : { operator: 'OR', builtInControls: [grant] }),
    sessionControls: signInFrequency === undefined ? undefined : sessionControlsOf(signInFrequency),
  };
  return given(body) ?? {};
}

/** What the directory would refuse of an outline, in words that need no knowledge of Graph. */
export function problemWithOutline(outline: PolicyOutline): string | undefined {
  const { includeUsers, includeGroups, includeRoles, includeUserActions } = outline;
  if (includeUsers.length + includeGroups.length + includeRoles.length === 0) {
    return 'A policy must include some users, groups or roles.';
  }
  const applications = outline.includeApplications.length + outline.excludeApplications.length;
  if (includeUserActions.length > 0 && applications > 0) {
    return 'A policy is for applications or for registering methods, not for both.';
  }
  const asksNothing = outline.grant === 'none' && outline.signInFrequency === null;
  return asksNothing
    ? 'A policy must require a second factor, block, or set a sign-in frequency.'
    : undefined;
}
