import { event, type NewEvent } from '../events/event.js';
import { isDynamic } from '../model/dynamic-groups.js';
import type { Patch } from '../model/objects.js';
import type { Group } from '../model/people.js';
import type { Stored } from '../model/stored.js';
import { differences, updated } from './differences.js';
import { invalid, masteredOnPremises } from './refusal.js';

export type GroupProperties = Patch<Omit<Group, keyof Stored<'group'> | 'ruleProgress'>>;

/** A dynamic group has a rule and a processing state, and any other group has neither. */
function withRule(group: Partial<Group>, properties: GroupProperties): GroupProperties {
  const changes = differences(group, properties);
  const after = { ...group, ...changes };
  if (!isDynamic(after)) {
    if (changes.membershipRule) {
      throw invalid("A group with a 'membershipRule' needs DynamicMembership in 'groupTypes'.");
    }
    return { ...properties, membershipRule: null, membershipRuleProcessingState: null };
  }
  if (!after.membershipRule) {
    throw invalid("A group with DynamicMembership in 'groupTypes' needs a 'membershipRule'.");
  }
  if (after.isAssignableToRole) {
    throw invalid(
      "A dynamic group cannot hold a directory role, so 'isAssignableToRole' rules it out.",
    );
  }
  const held = group.membershipRuleProcessingState ?? 'On';
  return {
    ...properties,
    membershipRuleProcessingState: changes.membershipRuleProcessingState ?? held,
  };
}

export function decideCreateGroup(id: string, properties: GroupProperties): NewEvent[] {
  const data = differences({}, withRule({}, properties));
  return [event('GroupCreated', { objectType: 'group', id }, data)];
}

export function decideUpdateGroup(
  group: Group,
  { properties, fromDirSync }: { properties: GroupProperties; fromDirSync?: boolean },
): NewEvent[] {
  if (group.uniqueName && 'uniqueName' in differences(group, properties)) {
    throw invalid("Property 'uniqueName' cannot be changed once it is set.");
  }
  const events = updated('GroupUpdated', group, withRule(group, properties));
  if (events.length > 0 && group.onPremisesSyncEnabled && !fromDirSync) throw masteredOnPremises();
  return events;
}
