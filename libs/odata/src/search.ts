import { checkDepth, checkSize } from './limits.js';
import { lookUp } from './names.js';
import { QueryError, quoted } from './query-error.js';
import type { Filter, Properties } from './tree.js';

/** A clause in double quotes, a parenthesis, a bare word, or a quote that is never closed. */
const TOKEN = /"(?:[^"\\]|\\[^])*"|[()]|[^\s()"]+|"/g;
const CLAUSE = 'a clause in double quotes, such as "displayName:text"';

function unexpected(expected: string, token: string | undefined): QueryError {
  const found = token === undefined ? 'the end' : quoted(token);
  return new QueryError(
    'syntax',
    `Invalid search clause: expected ${expected}, but found ${found}.`,
  );
}

function clauseOf(token: string | undefined, properties: Properties): Filter {
  const [, written, escaped = ''] = /^"([^:]+):([^]*)"$/.exec(token ?? '') ?? [];
  if (written === undefined) throw unexpected(CLAUSE, token);
  const found = lookUp(written.trim(), properties);
  const isText = (type: unknown): boolean => type === 'string' || type === 'exact';
  if (!found || !isText(typeof found.type === 'string' ? found.type : found.type.items)) {
    throw new QueryError(
      'unsupported',
      `Property ${quoted(written)} is not supported in a search.`,
    );
  }
  const value = escaped.replace(/\\(["\\])/g, '$1');
  if (value.trim() === '') throw unexpected('text after the colon', token);
  const { name: property, type } = found;
  return typeof type === 'string'
    ? { kind: 'search', property, value }
    : { kind: 'any', property, predicate: { kind: 'search', property: '', value } };
}

/** Parses `$search`, in which AND binds tighter than OR. Throws nothing but `QueryError`. */
export function parseSearch(text: string, properties: Properties): Filter {
  checkSize('$search', text);
  const tokens: readonly string[] = text.match(TOKEN) ?? [];
  let index = 0;

  function accept(word: string): boolean {
    const found = tokens[index]?.toLowerCase() === word;
    if (found) index++;
    return found;
  }

  function series(kind: 'and' | 'or', operand: () => Filter): Filter {
    const first = operand();
    const operands = [first];
    while (accept(kind)) operands.push(operand());
    return operands.length === 1 ? first : { kind, operands };
  }

  function expression(depth: number): Filter {
    checkDepth('$search', depth);
    return series('or', () => series('and', () => primary(depth)));
  }

  function primary(depth: number): Filter {
    if (accept('not'))
      throw new QueryError('unsupported', "Operator 'NOT' is not supported in a search.");
    if (!accept('(')) return clauseOf(tokens[index++], properties);
    const filter = expression(depth + 1);
    if (!accept(')')) throw unexpected("')'", tokens[index]);
    return filter;
  }

  const filter = expression(0);
  if (index < tokens.length) throw unexpected('AND, OR or the end', tokens[index]);
  return filter;
}
