import { parse, type Compare, type Filter as Parsed } from 'scim2-parse-filter';
import { named, resolve, type Attribute, type ResourceSchema } from './attribute.js';
import { quoted, ScimError } from './scim-error.js';
import { booleanOf } from './values.js';

export interface Comparison {
  readonly op: Compare['op'] | 'pr';
  readonly steps: readonly Attribute[];
  readonly value?: string | boolean;
}

/** A filter whose names and values have been checked against a schema. */
export type ScimFilter =
  | Comparison
  | { readonly op: 'and' | 'or'; readonly filters: readonly ScimFilter[] }
  | { readonly op: 'not'; readonly filter: ScimFilter }
  /** Some item of the list at `steps` passes the filter. */
  | { readonly op: '[]'; readonly steps: readonly Attribute[]; readonly filter: ScimFilter };

type Scope = Pick<ResourceSchema, 'id' | 'all'>;

const MOST_CHARACTERS = 4096;
const MOST_DEPTH = 20;
const MOST_COMPARISONS = 50;

const STRING = /"(?:[^"\\]|\\.)*"/gs;
/** Entra's `emails[type eq "work"].value eq "…"`, in which both tests are of the same item. */
const TEST_AFTER_BRACKETS = /\[([^[\]]*)\]\.(\w+\s+(?:pr\b|\w+\s+[^\s()]+))/gi;

function refusal(cause: string): ScimError {
  return new ScimError('invalidFilter', `The filter ${cause}.`);
}

function checkDepth(depth: number): void {
  if (depth > MOST_DEPTH) throw refusal(`is nested deeper than the limit of ${MOST_DEPTH}`);
}

function checkBrackets(text: string): void {
  let depth = 0;
  for (const [bracket] of text.matchAll(/[[\]()]/g)) {
    checkDepth((depth += '[('.includes(bracket) ? 1 : -1));
  }
}

/**
 * The parser is handed numbers in place of the strings. It would double their backslashes, and its
 * pattern for a string takes exponential time over line breaks.
 */
function syntaxOf(text: string): { parsed: Parsed; strings: string[] } {
  if (text.length > MOST_CHARACTERS) {
    throw refusal(`is longer than the limit of ${MOST_CHARACTERS} characters`);
  }
  const literals: string[] = [];
  const bare = text.replace(STRING, (each) => `"${literals.push(each) - 1}"`).replace(/\s/g, ' ');
  checkBrackets(bare);
  try {
    const strings = literals.map((literal) => JSON.parse(literal) as string);
    return { parsed: parse(bare.replace(TEST_AFTER_BRACKETS, '[($1) and $2]')), strings };
  } catch {
    throw refusal(`${quoted(text)} cannot be read. An example is: userName eq "name"`);
  }
}

function comparison(op: Compare['op'], path: Attribute[], given: unknown): ScimFilter {
  // A complex attribute stands for its `value`, as in `members eq "…"`.
  const implied = named(path.at(-1)?.subAttributes, 'value');
  const steps = implied ? [...path, implied] : path;
  const { name, type } = steps.at(-1) as Attribute;
  const isEquality = op === 'eq' || op === 'ne';
  if (given === null && isEquality) {
    return op === 'ne' ? { op: 'pr', steps } : { op: 'not', filter: { op: 'pr', steps } };
  }
  const flag = booleanOf(given);
  if (type === 'boolean' && isEquality && flag !== undefined) return { op, steps, value: flag };
  if (typeof given === 'string' && type !== 'boolean' && type !== 'complex') {
    if (type !== 'dateTime') return { op, steps, value: given };
    const time = new Date(given).toJSON() as string | null;
    if (time && !['co', 'sw', 'ew'].includes(op)) return { op, steps, value: time };
  }
  throw refusal(`cannot compare '${name}', which is of type ${type}, by '${op}' with that value`);
}

export function itemScope({ subAttributes = [] }: Attribute): Scope {
  return { id: '', all: subAttributes };
}

export function parseScimFilter(text: string, schema: Scope): ScimFilter {
  const { parsed, strings } = syntaxOf(text);
  let comparisons = 0;

  function checked(node: Parsed, scope: Scope, depth: number): ScimFilter {
    checkDepth(depth);
    if ('filters' in node) {
      return { op: node.op, filters: node.filters.map((each) => checked(each, scope, depth + 1)) };
    }
    if (node.op === 'not') return { op: 'not', filter: checked(node.filter, scope, depth + 1) };
    const steps = resolve(scope, node.attrPath);
    const last = steps?.at(-1);
    if (!steps || !last)
      throw refusal(`names ${quoted(node.attrPath)}, which is no attribute here`);
    if (node.op === '[]') {
      return { op: '[]', steps, filter: checked(node.valFilter, itemScope(last), depth + 1) };
    }
    if (++comparisons > MOST_COMPARISONS) {
      throw refusal(`has more than the limit of ${MOST_COMPARISONS} comparisons`);
    }
    if (node.op === 'pr') return { op: 'pr', steps };
    const { compValue } = node;
    const given = typeof compValue === 'string' ? strings[Number(compValue)] : compValue;
    return comparison(node.op, steps, given);
  }

  return checked(parsed, schema, 0);
}

/** Returns each comparison in the filter, with its whole path. */
export function comparisonsOf(filter: ScimFilter, prefix: readonly Attribute[] = []): Comparison[] {
  if ('filters' in filter) return filter.filters.flatMap((each) => comparisonsOf(each, prefix));
  if (filter.op === 'not') return comparisonsOf(filter.filter, prefix);
  const steps = [...prefix, ...filter.steps];
  return filter.op === '[]' ? comparisonsOf(filter.filter, steps) : [{ ...filter, steps }];
}
