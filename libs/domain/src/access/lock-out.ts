import type { AccessRules } from '../model/conditional-access.js';
import type { AccessAttempt } from './conditions.js';
import { controlsTogether, evaluateAccess } from './evaluate.js';

/** A user who is changing the rules, by the way in that they are using. */
export interface Author {
  readonly attempt: AccessAttempt;
  /** They have a second factor, or their own provider is asked for one. */
  readonly canShowSecondFactor: boolean;
}

/** Whether the rules block the author, or need a second factor that they would not let them add. */
export function locksOut(rules: AccessRules, { attempt, canShowSecondFactor }: Author): boolean {
  const { blocks, multiFactor } = controlsTogether(evaluateAccess(rules, attempt));
  if (blocks) return true;
  if (!multiFactor || canShowSecondFactor) return false;
  const { user, ipAddress } = attempt;
  const adding = { user, ipAddress, channel: 'browser', appIds: [], isRegistering: true } as const;
  const toAdd = controlsTogether(evaluateAccess(rules, adding));
  return toAdd.blocks || toAdd.multiFactor;
}
