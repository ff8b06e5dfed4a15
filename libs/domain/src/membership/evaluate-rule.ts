import { fold } from '../model/names.js';
import type { User } from '../model/people.js';
import type { PropertyValue } from './rule-properties.js';
import type { Comparison, MembershipRule } from './rule.js';

/** All that a rule may ask about one user. */
export interface RuleFacts {
  readonly user: User;
  /** Only a rule for direct reports needs it. */
  readonly managerId?: string;
  /** Says whether one of the rule's regular expressions is found in a text. */
  readonly finds: (pattern: string, text: string) => boolean;
}

/** A missing value passes no test but a comparison with null, and so passes every other denial. */
function passes(comparison: Comparison, value: PropertyValue, { finds }: RuleFacts): boolean {
  const { test, values, property } = comparison;
  const [wanted = ''] = values;
  const given = String(value ?? '');
  if (given === '') return (test === 'eq' || test === 'in') && values.includes('');
  const text = property.type === 'time' ? String(Date.parse(given)) : fold(given);
  switch (test) {
    case 'eq':
    case 'in':
      return values.includes(text);
    case 'startsWith':
      return text.startsWith(wanted);
    case 'endsWith':
      return text.endsWith(wanted);
    case 'contains':
      return text.includes(wanted);
    case 'match':
      return finds(wanted, given);
    case 'ge':
      return Number(text) >= Number(wanted);
    case 'le':
      return Number(text) <= Number(wanted);
  }
}

/** `item` is the item of a list that `_` stands for. */
export function meetsRule(rule: MembershipRule, facts: RuleFacts, item?: string): boolean {
  const { user } = facts;
  const meets = (operand: MembershipRule): boolean => meetsRule(operand, facts, item);
  switch (rule.kind) {
    case 'reports':
      return rule.managerId === facts.managerId || rule.managerId === user.id;
    case 'compare':
      return passes(rule, item ?? rule.property.read(user), facts) !== rule.isNegated;
    case 'and':
      return rule.operands.every(meets);
    case 'or':
      return rule.operands.some(meets);
    case 'not':
      return !rule.operands.some(meets);
    case 'any':
    case 'all': {
      const items = (rule.property.read(user) ?? []) as readonly string[];
      const holds = (each: string): boolean => meetsRule(rule.body, facts, each);
      return rule.kind === 'any' ? items.some(holds) : items.every(holds);
    }
  }
}

/** Graph's `expressionEvaluationDetails`. */
export interface RuleExplanation {
  readonly expression: string;
  readonly expressionResult: boolean;
  readonly expressionEvaluationDetails: readonly RuleExplanation[];
  readonly propertyToEvaluate: { propertyName: string; propertyValue: string | null } | null;
}

function propertyIn(rule: MembershipRule, facts: RuleFacts): RuleExplanation['propertyToEvaluate'] {
  if ('operands' in rule) return null;
  const [propertyName, value] =
    rule.kind === 'reports'
      ? ['manager', facts.managerId]
      : [rule.property.name, rule.property.read(facts.user)];
  return { propertyName, propertyValue: value == null ? null : String(value) };
}

/** Gives the result of each part of a rule, which was read from `text`. */
export function explainRule(text: string, rule: MembershipRule, facts: RuleFacts): RuleExplanation {
  const parts = 'operands' in rule ? rule.operands : [];
  return {
    expression: text.slice(rule.start, rule.end),
    expressionResult: meetsRule(rule, facts),
    expressionEvaluationDetails: parts.map((part) => explainRule(text, part, facts)),
    propertyToEvaluate: propertyIn(rule, facts),
  };
}
