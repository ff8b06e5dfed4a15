import { invalidFilter, tokenise, type Token } from './filter-tokens.js';
import { checkDepth, checkSize } from './limits.js';
import { isLiteral, literalOf } from './literals.js';
import { lookUp } from './names.js';
import { QueryError, quoted } from './query-error.js';
import type { Filter, Literal, Properties, PropertyType, ScalarType } from './tree.js';

/** Each comparison, and what it becomes when its sides change places. */
const MIRRORED = { eq: 'eq', ne: 'ne', ge: 'le', le: 'ge', gt: 'lt', lt: 'gt' } as const;
type Comparison = keyof typeof MIRRORED;

const OTHER_OPERATORS = ['has', 'add', 'sub', 'mul', 'div', 'divby', 'mod'];
const KEYWORDS = ['and', 'or', 'in', ...Object.keys(MIRRORED)];

interface Operand<Type = PropertyType> {
  readonly property: string;
  /** The name by which error messages refer to the operand. */
  readonly label: string;
  readonly type: Type;
}

interface Lambda {
  readonly variable: string;
  readonly list: string;
  readonly items: Exclude<PropertyType, ScalarType>['items'];
}

function unsupported(message: string): QueryError {
  return new QueryError('unsupported', message);
}

function scalar(operand: Operand): Operand<ScalarType> {
  const { label, type } = operand;
  if (typeof type === 'string') return { ...operand, type };
  throw unsupported(`Property ${quoted(label)} is a collection: filter it with ${label}/any(…).`);
}

/** Recursive descent, loosest binding first: or, and, not, then a comparison or a call. */
class FilterParser {
  private index = 0;
  private depth = 0;
  private lambda: Lambda | undefined;

  constructor(
    private readonly tokens: readonly Token[],
    private readonly end: Token,
    private readonly properties: Properties,
  ) {}

  parse(): Filter {
    const filter = this.or();
    if (this.peek() !== this.end) throw this.unexpected("'and', 'or' or the end");
    return filter;
  }

  private or(): Filter {
    return this.series('or', () => this.series('and', () => this.not()));
  }

  private series(kind: 'and' | 'or', operand: () => Filter): Filter {
    const first = operand();
    const operands = [first];
    while (this.accept(kind)) operands.push(operand());
    return operands.length === 1 ? first : { kind, operands };
  }

  private not(): Filter {
    let negated = false;
    while (this.accept('not')) negated = !negated;
    const operand = this.primary();
    return negated ? { kind: 'not', operand } : operand;
  }

  private primary(): Filter {
    if (this.accept('(')) return this.comparedToBoolean(this.nested());
    if (isLiteral(this.peek())) {
      const literal = this.next();
      const kind = MIRRORED[this.comparison()];
      return this.compare(scalar(this.operand()), kind, literal);
    }
    if (this.atCall()) return this.comparedToBoolean(this.call());
    const operand = this.operand();
    if (!this.accept('/')) return this.test(scalar(operand));
    return this.accept('$count') ? this.count(operand) : this.comparedToBoolean(this.any(operand));
  }

  /** Parses what follows an opening parenthesis, up to and including the closing one. */
  private nested(): Filter {
    checkDepth('$filter', ++this.depth);
    const filter = this.or();
    this.expect(')');
    this.depth--;
    return filter;
  }

  /** Some clients write `startswith(…) eq true`. */
  private comparedToBoolean(filter: Filter): Filter {
    const equal = this.accept('eq');
    if (!equal && !this.accept('ne')) return filter;
    const value = this.accept('true');
    if (!value && !this.accept('false')) throw this.unexpected('true or false');
    return equal === value ? filter : { kind: 'not', operand: filter };
  }

  private test(operand: Operand<ScalarType>): Filter {
    const { property, label, type } = operand;
    if (this.accept('in')) {
      this.expect('(');
      const values: Literal[] = [];
      do values.push(literalOf(this.literal(), label, type));
      while (this.accept(','));
      this.expect(')');
      return { kind: 'in', property, values };
    }
    const alone = this.peek() === this.end || ['and', 'or', ')'].includes(this.word());
    if (type === 'boolean' && alone) return { kind: 'eq', property, value: true };
    return this.compare(operand, this.comparison(), this.literal());
  }

  private compare(operand: Operand<ScalarType>, kind: Comparison, literal: Token): Filter {
    const { property, label, type } = operand;
    const value = literalOf(literal, label, type);
    if (kind !== 'eq' && kind !== 'ne' && typeof value !== 'string') {
      throw unsupported(`Operator '${kind}' can't compare ${quoted(label)} with ${value}.`);
    }
    return { kind, property, value };
  }

  private comparison(): Comparison {
    const word = this.word();
    if (OTHER_OPERATORS.includes(word)) throw unsupported(`Operator '${word}' is not supported.`);
    if (!Object.hasOwn(MIRRORED, word)) throw this.unexpected("an operator such as 'eq'");
    this.next();
    return word as Comparison;
  }

  private call(): Filter {
    const kind = this.word();
    if (kind !== 'startswith' && kind !== 'endswith') throw this.unsupportedFunction();
    this.next();
    this.expect('(');
    const { property, label, type } = scalar(this.operand());
    if (type !== 'string' && type !== 'exact') {
      throw unsupported(
        `Function '${kind}' needs text, and property ${quoted(label)} is not text.`,
      );
    }
    this.expect(',');
    if (this.peek().kind !== 'string') throw this.unexpected('text in single quotes');
    const value = this.next().text;
    this.expect(')');
    return { kind, property, value };
  }

  private any({ property, label, type }: Operand): Filter {
    if (this.peek().kind !== 'name') throw this.unexpected("'any'");
    if (typeof type === 'string' || !this.accept('any')) {
      throw unsupported(`${quoted(`${label}/${this.peek().text}`)} is not supported in a filter.`);
    }
    this.expect('(');
    if (this.accept(')')) return { kind: 'any', property };
    const variable = this.name('a variable').toLowerCase();
    this.expect(':');
    this.lambda = { variable, list: label, items: type.items };
    const predicate = this.nested();
    this.lambda = undefined;
    return { kind: 'any', property, predicate };
  }

  /** As in Graph, a count tells only whether a collection is empty. */
  private count({ property, label, type }: Operand): Filter {
    const [kind, { kind: form, text }] = [this.comparison(), this.literal()];
    const isZero = form === 'value' && text === '0';
    if (typeof type === 'string' || !isZero || (kind !== 'eq' && kind !== 'ne')) {
      throw unsupported(`${quoted(`${label}/$count`)} needs a collection, and 'eq 0' or 'ne 0'.`);
    }
    const any: Filter = { kind: 'any', property };
    return kind === 'ne' ? any : { kind: 'not', operand: any };
  }

  private operand(): Operand {
    if (this.atCall()) throw this.unsupportedFunction();
    let written = this.name('a property');
    if (this.lambda) return this.item(written, this.lambda);
    while (this.beginsPath(written) && this.accept('/')) written += `/${this.name('a property')}`;
    const found = lookUp(written, this.properties);
    if (!found) throw unsupported(`Property ${quoted(written)} is not supported in a filter.`);
    return { property: found.name, label: found.name, type: found.type };
  }

  private beginsPath(written: string): boolean {
    const start = `${written.toLowerCase()}/`;
    return Object.keys(this.properties).some((name) => name.toLowerCase().startsWith(start));
  }

  private item(written: string, { variable, list, items }: Lambda): Operand {
    if (written.toLowerCase() !== variable) {
      throw unsupported(`${list}/any can test only its own variable, not ${quoted(written)}.`);
    }
    if (typeof items === 'string') return { property: '', label: list, type: items };
    this.expect('/');
    const member = this.name('a property');
    const found = lookUp(member, items);
    if (found) return { property: found.name, label: `${list}/${found.name}`, type: found.type };
    throw unsupported(`Property ${quoted(`${list}/${member}`)} is not supported in a filter.`);
  }

  private literal(): Token {
    if (this.atCall()) throw this.unsupportedFunction();
    const { kind } = this.peek();
    if (kind === 'symbol' || kind === 'end') throw this.unexpected('a value');
    return this.next();
  }

  private name(expected: string): string {
    if (this.peek().kind !== 'name' || KEYWORDS.includes(this.word()))
      throw this.unexpected(expected);
    return this.next().text;
  }

  private atCall(): boolean {
    const named = this.peek().kind === 'name' && !KEYWORDS.includes(this.word());
    return named && this.word(1) === '(';
  }

  private peek(ahead = 0): Token {
    return this.tokens[this.index + ahead] ?? this.end;
  }

  private next(): Token {
    return this.tokens[this.index++] ?? this.end;
  }

  /** Returns a keyword or symbol that lies ahead, in lower case. Quoted text is never one. */
  private word(ahead = 0): string {
    const { kind, text } = this.peek(ahead);
    return kind === 'name' || kind === 'symbol' ? text.toLowerCase() : '';
  }

  private accept(word: string): boolean {
    const found = this.word() === word;
    if (found) this.index++;
    return found;
  }

  private expect(symbol: string): void {
    if (!this.accept(symbol)) throw this.unexpected(`'${symbol}'`);
  }

  private unsupportedFunction(): QueryError {
    return unsupported(`Function ${quoted(this.peek().text)} is not supported here.`);
  }

  private unexpected(expected: string): QueryError {
    const { kind, text, position } = this.peek();
    const found = kind === 'end' ? 'the end' : quoted(text);
    const afterText = this.peek(-1).kind === 'string' && kind !== 'end';
    const hint = afterText ? ' To put a single quote inside text, double it.' : '';
    return invalidFilter(
      `expected ${expected} at position ${position}, but found ${found}.${hint}`,
    );
  }
}

/** Parses `$filter`. Throws nothing but `QueryError`. */
export function parseFilter(text: string, properties: Properties): Filter {
  checkSize('$filter', text);
  const end: Token = { kind: 'end', text: '', position: text.length };
  return new FilterParser(tokenise(text), end, properties).parse();
}
