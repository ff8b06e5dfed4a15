import { LRUCache } from 'lru-cache';
import type { RE2JS } from 're2js';
import {
  comparisonsOf,
  meetsRule,
  parseRule,
  ruleError,
  type MembershipRule,
  type RuleFacts,
  type User,
} from '#domain';
import type { StateReader } from '../state/state-reader.js';

const LONGEST_PATTERN = 256;
/** The time that a pattern takes is its program's size times the text's length. */
const LARGEST_PROGRAMS = 1000;
/** A pattern for the items of a list may run hundreds of times for one user. */
const LIST_WEIGHT = 10;
const MOST_REMEMBERED = 1000;

/** re2js takes linear time whatever the pattern is, which JavaScript's own expressions do not. */
async function patternsOf(rule: MembershipRule): Promise<Map<string, RE2JS>> {
  const patterns = new Map<string, RE2JS>();
  let size = 0;
  for (const comparison of comparisonsOf(rule).filter(({ test }) => test === 'match')) {
    const { RE2JS } = await import('re2js');
    const [text = ''] = comparison.values;
    if (text.length > LONGEST_PATTERN) {
      throw ruleError(comparison, `a pattern may have up to ${LONGEST_PATTERN} characters`);
    }
    let pattern: RE2JS;
    try {
      pattern = RE2JS.compile(text, RE2JS.CASE_INSENSITIVE);
    } catch (error) {
      throw ruleError(comparison, `the pattern cannot be read (${(error as Error).message})`);
    }
    size += pattern.programSize() * (comparison.property.type === 'list' ? LIST_WEIGHT : 1);
    if (size > LARGEST_PROGRAMS) throw ruleError(comparison, "the rule's patterns are too complex");
    patterns.set(text, pattern);
  }
  return patterns;
}

/** A rule that is ready to be held against users. */
export class CompiledRule {
  private static readonly remembered = new LRUCache<string, CompiledRule>({ max: MOST_REMEMBERED });

  private constructor(
    readonly parsed: MembershipRule,
    private readonly patterns: ReadonlyMap<string, RE2JS>,
  ) {}

  /** Refuses a rule that is not valid. */
  static async of(text = ''): Promise<CompiledRule> {
    const { remembered } = CompiledRule;
    const known = remembered.get(text);
    if (known) return known;
    const parsed = parseRule(text);
    const rule = new CompiledRule(parsed, await patternsOf(parsed));
    remembered.set(text, rule);
    return rule;
  }

  async factsOf(state: StateReader, user: User): Promise<RuleFacts> {
    const [manager] =
      this.parsed.kind === 'reports'
        ? await state.links({ relation: 'manager', from: user.id })
        : [];
    // `test` would answer the same, but keeps up to 8 MiB of states for each pattern.
    const finds = (pattern: string, text: string): boolean =>
      this.patterns.get(pattern)?.matcher(text).find() ?? false;
    return { user, managerId: manager?.to, finds };
  }

  async admits(state: StateReader, user: User): Promise<boolean> {
    return meetsRule(this.parsed, await this.factsOf(state, user));
  }
}
