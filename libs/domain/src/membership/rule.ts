import type { RuleProperty } from './rule-properties.js';

export type Test = 'eq' | 'in' | 'startsWith' | 'endsWith' | 'contains' | 'match' | 'ge' | 'le';

/** Where a part of a rule starts and ends in its text, counted from 0. */
interface Placed {
  readonly start: number;
  readonly end: number;
}

export interface Comparison extends Placed {
  readonly kind: 'compare';
  /** If that is a list, the comparison is of each item, which a rule writes as `_`. */
  readonly property: RuleProperty;
  readonly test: Test;
  readonly isNegated: boolean;
  /** Texts are folded, patterns are as written, times are in milliseconds, and null is empty. */
  readonly values: readonly string[];
}

export type Condition =
  | Comparison
  | (Placed & { readonly kind: 'and' | 'or' | 'not'; readonly operands: readonly Condition[] })
  | (Placed & {
      readonly kind: 'any' | 'all';
      readonly property: RuleProperty;
      readonly body: Condition;
    });

export type MembershipRule =
  Condition | (Placed & { readonly kind: 'reports'; readonly managerId: string });

export function comparisonsOf(rule: MembershipRule): Comparison[] {
  if (rule.kind === 'reports') return [];
  if (rule.kind === 'compare') return [rule];
  return 'body' in rule ? comparisonsOf(rule.body) : rule.operands.flatMap(comparisonsOf);
}
