import { evaluateAccess, invalid, type ClientAppType, type SignInChannel } from '#domain';
import { shownWhole, WHAT_IF_PARAMETERS, WHAT_IF_RESULT_PROPERTIES, type Creation } from '#schema';
import { accessUserOf } from '../../core/callers/access-user.js';
import { accessRulesOf } from '../../core/state/access-rules.js';
import type { Call } from '../../graph/call.js';
import { collectionSchema } from '../../graph/read-routes.js';
import { actionRoute } from '../../graph/write-routes.js';
import { showPolicy } from './policy.routes.js';
import { READ_RULES } from './rule-collection.js';

const CHANNELS: Readonly<Record<ClientAppType, SignInChannel | undefined>> = {
  all: undefined,
  browser: 'browser',
  mobileAppsAndDesktopClients: 'native',
  other: 'password',
};

async function evaluate(call: Call, request: Creation<typeof WHAT_IF_PARAMETERS>): Promise<object> {
  const { includeApplications: appIds = [], userAction } = request.signInContext;
  if (appIds.length > 0 === (userAction !== undefined)) {
    throw invalid('signInContext needs either includeApplications or userAction.');
  }
  const { ipAddress, clientAppType = 'all' } = request.signInConditions ?? {};
  const user = await call.state.require(request.signInIdentity.userId, 'user');
  const rules = await accessRulesOf(call.services.store, call.tenantId);
  const outcomes = evaluateAccess(rules, {
    user: await accessUserOf(call.state, user),
    appIds,
    isRegistering: userAction !== undefined,
    channel: CHANNELS[clientAppType],
    ipAddress,
  });
  const value = outcomes.flatMap(({ id, reasons }) => {
    const policy = rules.policies.find((each) => each.id === id);
    const policyApplies = reasons.length === 0;
    if (!policy || (request.appliedPoliciesOnly && !policyApplies)) return [];
    return { ...showPolicy(policy), policyApplies, analysisReasons: reasons.join() || 'notSet' };
  });
  return call.inContext('Collection(microsoft.graph.whatIfAnalysisResult)', { value });
}

export const WHAT_IF_ROUTE = actionRoute<typeof WHAT_IF_PARAMETERS, object>({
  path: 'identity/conditionalAccess/evaluate',
  permissions: READ_RULES,
  summary: 'Say which policies would apply to a sign-in (What If)',
  readsOnly: true,
  parameters: WHAT_IF_PARAMETERS,
  response: collectionSchema(shownWhole(WHAT_IF_RESULT_PROPERTIES)),
  handle: evaluate,
});
