import {
  evaluateAccess,
  SECURITY_DEFAULTS_ID,
  type AccessAttempt,
  type AccessRules,
  type AccessUser,
  type ConditionalAccessPolicy,
  type Controls,
  type PolicyOutcome,
} from '#domain';
import { note, refusal, type Finding } from './evidence.js';

export interface PolicyEvidence {
  readonly rules: AccessRules;
  /** A URL tells no address, and names a user only by its `login_hint`. */
  readonly attempt: Omit<AccessAttempt, 'user'>;
  readonly user?: AccessUser;
  /** The caller may read policies. */
  readonly showsNames: boolean;
}

const ANYONE: AccessUser = { id: '', isGuest: false, groupIds: [], roleTemplateIds: [] };
const WHAT_IF = 'What If says which policies apply to one user at one address.';

function effectOf({ blocks, multiFactor, maxAgeMs }: Controls): string {
  if (blocks) return 'blocks the sign-in';
  const asked = [multiFactor && 'a second factor', maxAgeMs !== undefined && 'a recent sign-in'];
  return `asks for ${asked.filter(Boolean).join(' and ') || 'nothing'}`;
}

function findingOf(
  { reasons, controls }: PolicyOutcome,
  { displayName, conditions }: ConditionalAccessPolicy,
  { user, showsNames }: PolicyEvidence,
): Finding | undefined {
  const { includeUsers, excludeUsers, excludeGroups, excludeRoles } = conditions.users;
  const isOpen = (reason: string): boolean =>
    reason === 'notEnoughInformation' ||
    (reason === 'users' && !user && !includeUsers.includes('None'));
  if (!reasons.every(isOpen)) return undefined;
  const hasExceptions = excludeUsers.length + excludeGroups.length + excludeRoles.length > 0;
  const subject = showsNames ? `The policy '${displayName}'` : 'A conditional access policy';
  const title = `${subject} ${effectOf(controls)}`;
  if (reasons.length > 0 || (!user && hasExceptions)) {
    return note(`${title} for some users or addresses`, WHAT_IF);
  }
  return controls.blocks
    ? refusal(53003, title, 'Exclude the user or the application from the policy.')
    : note(title, 'A request with prompt=none, or a refresh, fails until the user has given that.');
}

/** What a tenant's enforced policies would do to an authorization request. */
export function policyFindings(evidence: PolicyEvidence): Finding[] {
  const { rules, attempt, user = ANYONE } = evidence;
  return evaluateAccess(rules, { ...attempt, user }).flatMap((outcome) => {
    if (outcome.id === SECURITY_DEFAULTS_ID) {
      const advice = 'Every user must set up a second factor, and administrators must use theirs.';
      return note('Security defaults are on', advice);
    }
    const policy = rules.policies.find(({ id }) => id === outcome.id);
    return (policy && !outcome.isReportOnly && findingOf(outcome, policy, evidence)) || [];
  });
}
