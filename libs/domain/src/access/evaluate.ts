import {
  SECURITY_DEFAULTS_ID,
  type AccessRules,
  type ConditionalAccessPolicy,
  type SignInFrequency,
} from '../model/conditional-access.js';
import type { DirectoryObject } from '../model/objects.js';
import { ConditionMatcher, type AccessAttempt, type Mismatch } from './conditions.js';

const UNIT_MS = { hours: 3_600_000, days: 86_400_000 } as const;

/** What a policy asks of the attempts that it applies to. */
export interface Controls {
  readonly blocks: boolean;
  readonly multiFactor: boolean;
  readonly mustRegister: boolean;
  /** The oldest acceptable sign-in. With 0, the user signs in every time. */
  readonly maxAgeMs: number | undefined;
}

export interface PolicyOutcome {
  readonly id: string;
  readonly isReportOnly: boolean;
  /** What is not known of an attempt counts against it, so a policy that might apply does. */
  readonly applies: boolean;
  readonly reasons: readonly (Mismatch | 'policyNotEnabled')[];
  readonly controls: Controls;
}

/** Picks a tenant's conditional access out of its objects. */
export function accessRulesAmong(objects: readonly DirectoryObject[]): AccessRules {
  return {
    policies: objects.filter((each) => each.objectType === 'conditionalAccessPolicy'),
    locations: objects.filter((each) => each.objectType === 'namedLocation'),
    hasSecurityDefaults: objects.some(
      (each) => each.objectType === 'organization' && each.securityDefaultsEnabled,
    ),
  };
}

function maxAgeOf(frequency: SignInFrequency): number {
  if (frequency.frequencyInterval === 'everyTime') return 0;
  return frequency.value * UNIT_MS[frequency.type];
}

function controlsOf({ grantControls, signInFrequency }: ConditionalAccessPolicy): Controls {
  const named = grantControls?.builtInControls ?? [];
  return {
    blocks: named.includes('block'),
    multiFactor: named.includes('mfa'),
    mustRegister: false,
    maxAgeMs: signInFrequency && maxAgeOf(signInFrequency),
  };
}

function securityDefaultsFor({ user, channel, appIds }: AccessAttempt): PolicyOutcome {
  // Registering is how a user meets the defaults, so they ask nothing of that action itself.
  const applies = appIds.length > 0;
  return {
    id: SECURITY_DEFAULTS_ID,
    isReportOnly: false,
    applies,
    reasons: applies ? [] : ['application'],
    controls: {
      blocks: channel === 'password' || channel === 'device',
      multiFactor: user.roleTemplateIds.length > 0,
      mustRegister: true,
      maxAgeMs: undefined,
    },
  };
}

/** Says of each of a tenant's policies whether it applies to an attempt. What If and sign-in share it. */
export function evaluateAccess(rules: AccessRules, attempt: AccessAttempt): PolicyOutcome[] {
  const matcher = new ConditionMatcher(attempt, rules.locations);
  const outcomes = rules.policies.map((policy): PolicyOutcome => {
    const reasons: PolicyOutcome['reasons'] =
      policy.state === 'disabled'
        ? ['policyNotEnabled']
        : matcher.mismatchesWith(policy.conditions);
    return {
      id: policy.id,
      isReportOnly: policy.state === 'enabledForReportingButNotEnforced',
      applies: reasons.every((reason) => reason === 'notEnoughInformation'),
      reasons,
      controls: controlsOf(policy),
    };
  });
  return rules.hasSecurityDefaults ? [securityDefaultsFor(attempt), ...outcomes] : outcomes;
}

export function isEnforced({ applies, isReportOnly }: PolicyOutcome): boolean {
  return applies && !isReportOnly;
}

/** What meets every enforced policy among the outcomes. */
export function controlsTogether(outcomes: readonly PolicyOutcome[]): Controls {
  const all = outcomes.filter(isEnforced).map(({ controls }) => controls);
  const shortest = Math.min(...all.map(({ maxAgeMs }) => maxAgeMs ?? Infinity));
  return {
    blocks: all.some(({ blocks }) => blocks),
    multiFactor: all.some(({ multiFactor }) => multiFactor),
    mustRegister: all.some(({ mustRegister }) => mustRegister),
    maxAgeMs: shortest === Infinity ? undefined : shortest,
  };
}
