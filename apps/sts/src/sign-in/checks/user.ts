import type { SignedInUser, SignInRequest } from '#sign-in';
import { entitlementsOf } from '../../applications/entitlements.js';
import type { Identities } from '../../claims/identity.js';
import { acceptedUser } from '../../policy/decide.js';
import type { Check, SharedCheck } from './check.js';

function isAnotherAccount(
  { hintedAccount, application }: SignInRequest,
  { tenant, user, session }: SignedInUser,
  identities: Identities,
): boolean {
  if (!hintedAccount) return false;
  const { userId = user.id, sid = session.sid, pairwiseId } = hintedAccount;
  if (userId !== user.id || sid !== session.sid) return true;
  return (
    pairwiseId !== undefined &&
    pairwiseId !== identities.pairwiseIdOf(tenant.id, application, user.id)
  );
}

/** Finds the browser's session, and checks its user against the directory as it is now. */
export const findSession: Check = async (signIn, { sessions, identities }) => {
  const signedIn = await sessions.signedIn(signIn.snapshot, signIn.reference);
  signIn.signedIn = signedIn;
  signIn.isAnotherAccount = signedIn && isAnotherAccount(signIn.request, signedIn, identities);
  signIn.accepted = acceptedUser(signIn);
  signIn.attempt.userId = signIn.accepted?.user.id;
  signIn.attempt.proofs = signIn.accepted?.session.proofs;
};

export const findEntitlements: SharedCheck = async (evaluation) => {
  const { accepted, app } = evaluation;
  if (accepted && app) evaluation.entitlements = await entitlementsOf(accepted.user, app);
};

export const findAnswers: Check = async (signIn, { answers }) => {
  const { request, transactionId, accepted } = signIn;
  if (!request.permissions || !transactionId || !accepted) return;
  signIn.answers = await answers.read(transactionId, accepted.user.id);
};
