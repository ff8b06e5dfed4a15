import { evaluateAccess } from '#domain';
import {
  NO_POLICY,
  SAME_SIGN_IN_MS,
  standingProofs,
  verdictOn,
  type KeptProof,
  type Verdict,
} from '#sign-in';
import type { DirectoryStore } from '#storage';
import { accessUserOf } from '../../core/callers/access-user.js';
import { accessRulesOf } from '../../core/state/access-rules.js';
import { StateReader } from '../../core/state/state-reader.js';
import type { Administrator } from './administrator.js';

/** How an administrator had signed in when their console session began. */
export interface SessionStart {
  readonly proofs: readonly KeptProof[];
  readonly at: number;
}

/** What the stored policies make of one request in the session, so a new policy counts at once. */
export async function verdictOnSession(
  store: DirectoryStore,
  administrator: Administrator,
  start: SessionStart,
  now: number,
): Promise<Verdict> {
  const { user, caller } = administrator;
  const rules = await accessRulesOf(store, caller.tenantId);
  if (!rules.hasSecurityDefaults && rules.policies.length === 0) return NO_POLICY;
  const accessUser = await accessUserOf(new StateReader(store, caller.tenantId), user);
  return verdictOn(evaluateAccess(rules, { user: accessUser, ...caller.wayIn }), {
    user,
    session: { proofs: standingProofs(start.proofs, administrator, now) },
    transactionId: undefined,
    now,
    // "Every time" means each time that a session begins, and not each click.
    everyTimeMs: now - start.at + SAME_SIGN_IN_MS,
  });
}
