import type { DirectoryObject } from './objects.js';
import type { Group, RuleProgress } from './people.js';

export const DYNAMIC_MEMBERSHIP = 'DynamicMembership';

/** There is a limit because each of a tenant's rules is evaluated at every change to a user. */
export const MOST_DYNAMIC_GROUPS = 200;

export function isDynamic({ groupTypes }: { groupTypes?: readonly string[] | null }): boolean {
  return groupTypes?.includes(DYNAMIC_MEMBERSHIP) ?? false;
}

/** Returns the object if it is a dynamic group that is not deleted. */
export function asDynamicGroup(object: DirectoryObject | undefined): Group | undefined {
  const isLiveGroup = object?.objectType === 'group' && !object.deletedDateTime;
  return isLiveGroup && isDynamic(object) ? object : undefined;
}

export function followsRule(group: Group): boolean {
  return asDynamicGroup(group) !== undefined && group.membershipRuleProcessingState !== 'Paused';
}

export function isCatchingUp(group: Group): boolean {
  return followsRule(group) && group.ruleProgress?.stage !== 'done';
}

/** The `groupTypes` of a group that is given a rule, or has its rule taken away. */
export function groupTypesFor(rule: string | null, held: readonly string[] = []): string[] {
  const others = held.filter((type) => type !== DYNAMIC_MEMBERSHIP);
  return rule === null ? others : [...others, DYNAMIC_MEMBERSHIP];
}

/** A rule that is paused has no stage. */
export function progressInWords(
  progress: Pick<RuleProgress, 'checked' | 'removed' | 'added'> & {
    readonly stage: RuleProgress['stage'] | null;
  },
): string {
  const [checked, removed, added] = [progress.checked, progress.removed, progress.added].map(
    (count) => count.toLocaleString('en'),
  );
  switch (progress.stage) {
    case null:
      return 'The rule is paused, so nobody joins or leaves.';
    case 'removing':
      return `The members are being checked: ${checked} so far, with ${removed} removed. Those not yet checked keep their access.`;
    case 'adding':
      return `The users are being checked: ${checked} so far, with ${added} added.`;
    case 'done':
      return 'The rule has been applied to every user, and follows each change.';
  }
}
