import { outlineOf, type ShownPolicy } from './policy-outline.js';
import { frequencyInWords, SECURITY_DEFAULTS_WORDS } from './policy-words.js';

/** One policy in the answer of Graph's `evaluate`. */
export interface WhatIfResult extends ShownPolicy {
  readonly policyApplies: boolean;
  readonly analysisReasons: string;
}

export interface WhatIfVerdict {
  readonly kind: 'blocked' | 'asked' | 'uncertain' | 'allowed';
  readonly sentence: string;
}

const UNCERTAIN = 'notEnoughInformation';

const REASONS: Readonly<Record<string, string>> = {
  users: 'it is not for this user',
  application: 'it is not for this application',
  userActions: 'it is only for registering methods',
  clientApps: 'it is not for this kind of client',
  location: 'it is not for this address',
  policyNotEnabled: 'it is off',
};

export function appliesInWords({ policyApplies, analysisReasons, state }: WhatIfResult): string {
  if (policyApplies) return state === 'enabled' ? 'Yes' : 'Yes, but it only reports';
  if (analysisReasons === UNCERTAIN) return 'That depends on the address';
  const reasons = analysisReasons.split(',').map((reason) => REASONS[reason] ?? reason);
  return `No: ${reasons.join(', and ')}`;
}

function hoursOf(frequency: string): number {
  return (Number.parseInt(frequency) || 0) * (frequency.endsWith('d') ? 24 : 1);
}

/** What the policies that are on would ask together. The request must name its kind of client. */
export function verdictOf(results: readonly WhatIfResult[], hasDefaults: boolean): WhatIfVerdict {
  if (hasDefaults) {
    return { kind: 'asked', sentence: `Security defaults decide. ${SECURITY_DEFAULTS_WORDS}` };
  }
  const enforced = results.filter(({ state }) => state === 'enabled');
  const applying = enforced.filter(({ policyApplies }) => policyApplies).map(outlineOf);
  if (applying.some(({ grant }) => grant === 'block')) {
    return { kind: 'blocked', sentence: 'The sign-in would be blocked.' };
  }
  const [shortest] = applying
    .flatMap(({ signInFrequency }) => signInFrequency ?? [])
    .sort((a, b) => hoursOf(a) - hoursOf(b));
  const asked = [
    applying.some(({ grant }) => grant === 'mfa') && 'use a second factor',
    shortest && `sign in ${frequencyInWords(shortest)}`,
  ].filter(Boolean);
  const certain = asked.length > 0 ? `The user would have to ${asked.join(', and ')}.` : '';
  if (enforced.some(({ analysisReasons }) => analysisReasons === UNCERTAIN)) {
    const sentence = `${certain} Give an address, because a policy depends on it.`.trim();
    return { kind: 'uncertain', sentence };
  }
  if (certain) return { kind: 'asked', sentence: certain };
  return { kind: 'allowed', sentence: 'No policy would ask anything of this sign-in.' };
}
