import { accessTargetOf, evaluateAccess, type WantedResource } from '#domain';
import { accessRulesIn, accessUserWith, NO_POLICY, verdictOn } from '#sign-in';
import type { Check, Evaluation, SharedCheck } from './check.js';

/** A request that names no resource gets a token for Graph, which is the first. */
function wantedIn({ consents, occasion }: Evaluation): WantedResource[] {
  const all = consents?.resources ?? [];
  const named = all.filter(({ names }) =>
    occasion.wanted?.some(({ name }) => names.includes(name)),
  );
  return (named.length > 0 ? named : all.slice(0, 1)).map((each) => ({
    appId: each.resource.principal.appId,
    scopes: [
      ...each.granted,
      ...each.scopes.map(({ value }) => value),
      ...(each.isDefault ? ['.default'] : []),
    ],
  }));
}

/** What kind of client it is shows only in the address that its answer goes to. */
export const findChannel: Check = async (signIn) => {
  const { protocol, app, address, occasion } = signIn;
  const channel = (app && address && protocol.channelOf?.(app, address)) ?? 'browser';
  signIn.occasion = { ...occasion, origin: { ...occasion.origin, channel } };
};

/** Finds what the tenant's conditional access makes of the accepted user's request. */
export const findVerdict: SharedCheck = async (evaluation) => {
  const { accepted, app, entitlements, occasion, transactionId, now } = evaluation;
  if (!accepted || !app || !entitlements) return;
  const { tenant, user, session } = accepted;
  const rules = occasion.issuesNothing ? undefined : await accessRulesIn(tenant);
  if (!rules) {
    evaluation.verdict = NO_POLICY;
    return;
  }
  const outcomes = evaluateAccess(rules, {
    user: accessUserWith(user, entitlements),
    ...occasion.origin,
    ...accessTargetOf(app.principal.appId, wantedIn(evaluation)),
  });
  const { everyTimeMs = 0 } = occasion;
  evaluation.verdict = verdictOn(outcomes, { user, session, transactionId, now, everyTimeMs });
};
