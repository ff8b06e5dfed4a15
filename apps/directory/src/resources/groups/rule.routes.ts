import { explainRule, invalid, type User } from '#domain';
import {
  guid,
  integer,
  membershipRule,
  required,
  RuleEvaluationResponse,
  RulePreviewResponse,
  type Creation,
} from '#schema';
import { candidatesFor } from '../../core/membership/candidates.js';
import { CompiledRule } from '../../core/membership/compiled-rule.js';
import type { Call } from '../../graph/call.js';
import { objectAt } from '../../graph/object-lookup.js';
import type { GraphRoute } from '../../graph/route.js';
import { actionRoute } from '../../graph/write-routes.js';
import { GROUPS } from './group.resource.js';

/** A rule can ask anything about any user, so whoever writes one must be allowed to read them. */
export const READ_USERS = ['User.Read.All'] as const;

/** One preview checks about this many users, and says where the next should go on. */
const MOST_CHECKED = 5000;
const A_PAGE = 500;

async function evaluate(
  call: Call,
  memberId: string,
  text: string | undefined,
): Promise<RuleEvaluationResponse> {
  if (!text) throw invalid("The group has no rule, so give a 'membershipRule'.");
  const rule = await CompiledRule.of(text);
  const facts = await rule.factsOf(call.state, await call.state.require(memberId, 'user'));
  const details = explainRule(text, rule.parsed, facts);
  return call.inContext('microsoft.graph.evaluateDynamicMembershipResult', {
    membershipRule: text,
    membershipRuleEvaluationResult: details.expressionResult,
    membershipRuleEvaluationDetails: details,
  });
}

const PREVIEW = { membershipRule: required(membershipRule), top: integer(0, 10_000), after: guid };

async function preview(
  call: Call,
  request: Creation<typeof PREVIEW>,
): Promise<RulePreviewResponse> {
  const rule = await CompiledRule.of(request.membershipRule);
  const value: RulePreviewResponse['value'][number][] = [];
  const shown = ({ id, displayName, userPrincipalName }: User): (typeof value)[number] => ({
    id,
    displayName: displayName ?? null,
    userPrincipalName,
  });
  let [checked, matched, after] = [0, 0, request.after ?? undefined];
  do {
    const range = { after, limit: A_PAGE };
    const page = await candidatesFor(call.services.store, call.tenantId, rule, range);
    for (const user of page.users) {
      await call.budget.pause();
      if (!(await rule.admits(call.state, user))) continue;
      if (++matched <= (request.top ?? 100)) value.push(shown(user));
    }
    checked += page.users.length;
    after = page.after;
  } while (after && checked < MOST_CHECKED);
  return { checked, matched, after: after ?? null, value };
}

const route = { permissions: READ_USERS, readsOnly: true } as const;
const evaluation = { ...route, response: RuleEvaluationResponse };

export const RULE_ROUTES: GraphRoute[] = [
  actionRoute({
    ...evaluation,
    path: 'groups/evaluateDynamicMembership',
    summary: 'Say whether a user meets a membership rule, and why',
    parameters: { memberId: required(guid), membershipRule: required(membershipRule) },
    handle: (call, request) => evaluate(call, request.memberId, request.membershipRule),
  }),
  actionRoute({
    ...evaluation,
    path: 'groups/{id}/evaluateDynamicMembership',
    summary: 'Say whether a user meets its membership rule, and why',
    parameters: { memberId: required(guid), membershipRule },
    handle: async (call, request) => {
      call.demand(GROUPS.read);
      const group = await objectAt(call, GROUPS);
      return evaluate(call, request.memberId, request.membershipRule ?? group.membershipRule);
    },
  }),
  actionRoute({
    ...route,
    path: 'groups/previewDynamicMembership',
    summary: 'List the users who meet a membership rule',
    parameters: PREVIEW,
    response: RulePreviewResponse,
    handle: preview,
  }),
];
