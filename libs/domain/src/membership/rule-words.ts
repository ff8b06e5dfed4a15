import { invalid, type Refusal } from '../deciders/refusal.js';

export const LONGEST_RULE = 3072;

/** One word of a rule. A `text` stood in quotes, and a `mark` is a bracket or a comma. */
export interface Word {
  readonly kind: 'bare' | 'text' | 'mark' | 'end';
  readonly value: string;
  /** Where it starts and ends in the rule, counted from 0. */
  readonly start: number;
  readonly end: number;
}

export function ruleError({ start }: Pick<Word, 'start'>, problem: string): Refusal {
  return invalid(`The membershipRule is not valid at character ${start + 1}: ${problem}.`);
}

const FORMS: readonly (readonly [Word['kind'], RegExp])[] = [
  ['mark', /([()[\],])/y],
  ['text', /"((?:`"|[^"])*?)(?<!`)"/y],
  ['text', /'((?:''|[^'])*)'(?!')/y],
  // Entra takes a value whose quotes are all escaped as a text that includes them.
  ['text', /(`".*?`")/y],
  ['bare', /([^\s()[\],"'`“”‘’]+)/y],
];

function wordAt(rule: string, start: number): Word {
  for (const [kind, form] of FORMS) {
    form.lastIndex = start;
    const found = form.exec(rule)?.[1];
    if (found === undefined) continue;
    const value = found.replaceAll('`"', '"').replaceAll("''", "'");
    return { kind, value, start, end: form.lastIndex };
  }
  const isCurly = /[“”‘’]/.test(rule.charAt(start));
  throw ruleError({ start }, isCurly ? 'use straight quotes' : 'this quote is never closed');
}

export function wordsOf(rule: string): Word[] {
  if (rule.length > LONGEST_RULE) {
    throw ruleError({ start: LONGEST_RULE }, `the limit is ${LONGEST_RULE} characters`);
  }
  const words: Word[] = [];
  for (let at = 0; at < rule.length;) {
    const word = /\s/.test(rule.charAt(at)) ? undefined : wordAt(rule, at);
    if (word) words.push(word);
    at = word?.end ?? at + 1;
  }
  return words;
}

/** An operator's hyphen may be left out, or be the dash that a word processor makes of it. */
export function keywordOf({ kind, value }: Word): string | undefined {
  return kind === 'bare' ? value.replace(/^[-–—]/, '').toLowerCase() : undefined;
}
