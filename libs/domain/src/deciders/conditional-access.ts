import { event, type NewEvent } from '../events/event.js';
import {
  MOST_NAMED_LOCATIONS,
  MOST_POLICIES,
  MOST_TENANT_RANGES,
  type AccessRules,
  type ConditionalAccessPolicy,
  type NamedLocation,
  type PolicyConditions,
} from '../model/conditional-access.js';
import { isGuid } from '../model/names.js';
import { live, type DirectoryObject } from '../model/objects.js';
import { roleTemplate } from '../model/role-templates.js';
import type { Organization } from '../model/tenancy.js';
import { differences, updated } from './differences.js';
import { malformedPolicy, type PolicyDefinition } from './policy-definition.js';
import { invalid } from './refusal.js';

export type LocationDefinition = Pick<NamedLocation, 'displayName' | 'isTrusted' | 'ipRanges'>;

type IdsByKind = Record<'user' | 'group' | 'role' | 'application' | 'location', string[]>;

function idsIn({ users, applications, locations }: PolicyConditions): IdsByKind {
  const ids = (included: readonly string[] = [], excluded: readonly string[] = []): string[] =>
    [...included, ...excluded].filter(isGuid);
  return {
    user: ids(users.includeUsers, users.excludeUsers),
    group: ids(users.includeGroups, users.excludeGroups),
    role: ids(users.includeRoles, users.excludeRoles),
    application: ids(applications.includeApplications, applications.excludeApplications),
    location: ids(locations?.includeLocations, locations?.excludeLocations),
  };
}

export function idsNamedBy({ conditions }: PolicyDefinition): string[] {
  return Object.values(idsIn(conditions)).flat();
}

export interface PolicyContext {
  readonly rules: AccessRules;
  readonly held: ConditionalAccessPolicy | undefined;
  /** The objects that have one of the ids in `idsNamedBy`. */
  readonly named: readonly DirectoryObject[];
}

/** A mistaken id would protect nobody. One that the policy has already may have been deleted since. */
function checkIds({ held, named }: PolicyContext, { conditions }: PolicyDefinition): void {
  const [wanted, had] = [idsIn(conditions), held && idsIn(held.conditions)];
  const added = (kind: keyof IdsByKind): string[] =>
    wanted[kind].filter((id) => !had?.[kind].includes(id));
  const objects = new Map(named.map((object) => [object.id, object]));
  for (const id of added('location')) {
    if (live(objects.get(id), 'namedLocation')) continue;
    throw invalid(`1040: There is no named location with the id ${id}.`);
  }
  for (const kind of ['user', 'group'] as const) {
    const unknown = added(kind).find((id) => !live(objects.get(id), kind));
    if (unknown) throw malformedPolicy(`There is no ${kind} with the id ${unknown}.`);
  }
  const role = added('role').find((id) => objects.has(id) && !roleTemplate(id));
  if (role) throw malformedPolicy(`${role} is an object's id. A role is named by its template id.`);
  for (const id of added('application')) {
    const object = objects.get(id);
    if (!object || ('appId' in object && object.appId === id)) continue;
    throw malformedPolicy(`${id} is an object's id. An application is named by its appId.`);
  }
}

export function decidePutPolicy(
  context: PolicyContext,
  { id, definition, time }: { id: string; definition: PolicyDefinition; time: string },
): NewEvent[] {
  const { rules, held } = context;
  checkIds(context, definition);
  if (rules.hasSecurityDefaults && definition.state !== 'disabled') {
    throw invalid('Security defaults are on. Turn them off before a policy is on or report-only.');
  }
  if (held) {
    const cleared = { description: null, grantControls: null, signInFrequency: null };
    const changes = differences(held, { ...cleared, ...definition });
    if (Object.keys(changes).length === 0) return [];
    return [event('ConditionalAccessPolicyUpdated', held, { ...changes, modifiedDateTime: time })];
  }
  if (rules.policies.length >= MOST_POLICIES) {
    throw invalid(`The tenant has reached the limit of ${MOST_POLICIES} policies.`);
  }
  const subject = { objectType: 'conditionalAccessPolicy', id } as const;
  return [event('ConditionalAccessPolicyCreated', subject, definition)];
}

export function decideRemovePolicy(policy: ConditionalAccessPolicy): NewEvent[] {
  return [event('ConditionalAccessPolicyRemoved', policy)];
}

export function decidePutLocation(
  { locations }: AccessRules,
  { id, definition, time }: { id: string; definition: LocationDefinition; time: string },
): NewEvent[] {
  const others = locations.filter((location) => location.id !== id);
  if ([definition, ...others].flatMap(({ ipRanges }) => ipRanges).length > MOST_TENANT_RANGES) {
    throw invalid(`All named locations together may have at most ${MOST_TENANT_RANGES} ranges.`);
  }
  if (others.length >= MOST_NAMED_LOCATIONS) {
    throw invalid(`The tenant has reached the limit of ${MOST_NAMED_LOCATIONS} named locations.`);
  }
  const held = locations.find((location) => location.id === id);
  if (!held)
    return [event('NamedLocationCreated', { objectType: 'namedLocation', id }, definition)];
  const changes = differences(held, definition);
  if (Object.keys(changes).length === 0) return [];
  return [event('NamedLocationUpdated', held, { ...changes, modifiedDateTime: time })];
}

export function decideRemoveLocation(
  { policies }: AccessRules,
  location: NamedLocation,
): NewEvent[] {
  const user = policies.find(({ conditions }) => idsIn(conditions).location.includes(location.id));
  if (user) throw invalid(`The policy '${user.displayName}' names this location. Change it first.`);
  return [event('NamedLocationRemoved', location)];
}

export function decideSecurityDefaults(
  { policies }: AccessRules,
  organization: Organization,
  isEnabled: boolean,
): NewEvent[] {
  if (!isEnabled) {
    return updated('SecurityDefaultsDisabled', organization, { securityDefaultsEnabled: null });
  }
  const active = policies.find(({ state }) => state !== 'disabled');
  if (active) {
    throw invalid(
      `Security defaults cannot be on beside conditional access. Disable the policy '${active.displayName}' first.`,
    );
  }
  return updated('SecurityDefaultsEnabled', organization, { securityDefaultsEnabled: true });
}
