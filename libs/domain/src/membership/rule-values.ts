import { fold } from '../model/names.js';
import type { RuleProperty } from './rule-properties.js';
import { keywordOf, ruleError, type Word } from './rule-words.js';
import type { Comparison, Test } from './rule.js';

type Operator = Pick<Comparison, 'test' | 'isNegated'>;

const OPERATORS = new Map<string, Operator>([
  ['ne', { test: 'eq', isNegated: true }],
  ...(['eq', 'ge', 'le'] as const).map((test) => [test, { test, isNegated: false }] as const),
  ...(['in', 'startsWith', 'endsWith', 'contains', 'match'] as const).flatMap((test) => [
    [test.toLowerCase(), { test, isNegated: false }] as const,
    [`not${test.toLowerCase()}`, { test, isNegated: true }] as const,
  ]),
]);

const TEXT_TESTS: readonly Test[] = ['eq', 'in', 'startsWith', 'endsWith', 'contains', 'match'];
const TESTS: Readonly<Record<RuleProperty['type'], readonly Test[]>> = {
  text: TEXT_TESTS,
  list: TEXT_TESTS,
  flag: ['eq'],
  time: ['eq', 'ge', 'le'],
};

export function operatorOf(word: Word, { name, type }: RuleProperty): Operator {
  const operator = OPERATORS.get(keywordOf(word) ?? '');
  if (!operator) throw ruleError(word, 'expected an operator, such as -eq');
  if (TESTS[type].includes(operator.test)) return operator;
  throw ruleError(word, `${word.value} cannot be used on ${name}`);
}

const TIME = /^(\d{4}-\d\d-\d\d)(T\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:\d\d))?$/;

function timeOf(word: Word): number {
  if (word.value.toLowerCase() === 'system.now') {
    throw ruleError(word, 'a rule cannot use system.now, because only a change moves a user');
  }
  const day = TIME.exec(word.value.toUpperCase())?.[1] ?? '';
  const time = Date.parse(word.value.toUpperCase());
  // Date reads the 30th of February as a day in March.
  if (new Date(day).toJSON()?.startsWith(day) && !Number.isNaN(time)) return time;
  throw ruleError(word, 'expected a time, such as 2030-01-31T00:00:00Z');
}

/** Returns a value in the form that `Comparison` keeps it in. */
export function valueOf(word: Word, { type }: RuleProperty, test: Test): string {
  const { kind, value } = word;
  if (kind === 'mark' || kind === 'end') throw ruleError(word, 'expected a value');
  if (kind === 'bare' && /^\$?null$/i.test(value)) {
    if (test === 'eq' || test === 'in') return '';
    throw ruleError(word, 'compare null with -eq or -ne');
  }
  if (type === 'time') return String(timeOf(word));
  const isFlag = /^(true|false)$/i.test(value);
  if (type === 'flag' && !isFlag) throw ruleError(word, 'expected true or false');
  if (kind === 'bare' && !isFlag && !/^-?\d+(\.\d+)?$/.test(value)) {
    throw ruleError(word, 'a text must stand in quotes');
  }
  return test === 'match' ? value : fold(value);
}
