import type { Token } from './filter-tokens.js';
import { checkDepth, checkSize } from './limits.js';
import { isLiteral, literalOf } from './literals.js';
import { lookUp } from './names.js';
import { QueryError, quoted } from './query-error.js';
import { TokenReader } from './token-reader.js';
import type { Filter, Literal, Properties, PropertyType, ScalarType } from './tree.js';

/** Each comparison, and what it becomes when its sides change places. */
const MIRRORED = { eq: 'eq', ne: 'ne', ge: 'le', le: 'ge', gt: 'lt', lt: 'gt' } as const;
type Comparison = keyof typeof MIRRORED;

const OTHER_OPERATORS = ['has', 'add', 'sub', 'mul', 'div', 'divby', 'mod'];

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
  private depth = 0;
  private lambda: Lambda | undefined;

  constructor(
    private readonly tokens: TokenReader,
    private readonly properties: Properties,
  ) {}

  parse(): Filter {
    const filter = this.or();
    if (!this.tokens.atEnd()) throw this.tokens.unexpected("'and', 'or' or the end");
    return filter;
  }

  private or(): Filter {
    return this.series('or', () => this.series('and', () => this.not()));
  }

  private series(kind: 'and' | 'or', operand: () => Filter): Filter {
    const first = operand();
    const operands = [first];
    while (this.tokens.accept(kind)) operands.push(operand());
    return operands.length === 1 ? first : { kind, operands };
  }

  private not(): Filter {
    let negated = false;
    while (this.tokens.accept('not')) negated = !negated;
    const operand = this.primary();
    return negated ? { kind: 'not', operand } : operand;
  }

  private primary(): Filter {
    if (this.tokens.accept('(')) return this.comparedToBoolean(this.nested());
    if (isLiteral(this.tokens.peek())) {
      const literal = this.tokens.next();
      const kind = MIRRORED[this.comparison()];
      return this.compare(scalar(this.operand()), kind, literal);
    }
    if (this.tokens.atCall()) return this.comparedToBoolean(this.call());
    const operand = this.operand();
    if (!this.tokens.accept('/')) return this.test(scalar(operand));
    return this.tokens.accept('$count')
      ? this.count(operand)
      : this.comparedToBoolean(this.any(operand));
  }

  /** Parses what follows an opening parenthesis, up to and including the closing one. */
  private nested(): Filter {
    checkDepth('$filter', ++this.depth);
    const filter = this.or();
    this.tokens.expect(')');
    this.depth--;
    return filter;
  }

  /** Some clients write `startswith(…) eq true`. */
  private comparedToBoolean(filter: Filter): Filter {
    const equal = this.tokens.accept('eq');
    if (!equal && !this.tokens.accept('ne')) return filter;
    const value = this.tokens.accept('true');
    if (!value && !this.tokens.accept('false')) throw this.tokens.unexpected('true or false');
    return equal === value ? filter : { kind: 'not', operand: filter };
  }

  private test(operand: Operand<ScalarType>): Filter {
    const { property, label, type } = operand;
    if (this.tokens.accept('in')) {
      this.tokens.expect('(');
      const values: Literal[] = [];
      do values.push(literalOf(this.literal(), label, type));
      while (this.tokens.accept(','));
      this.tokens.expect(')');
      return { kind: 'in', property, values };
    }
    const alone = this.tokens.atEnd() || ['and', 'or', ')'].includes(this.tokens.word());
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
    const word = this.tokens.word();
    if (OTHER_OPERATORS.includes(word)) throw unsupported(`Operator '${word}' is not supported.`);
    if (!Object.hasOwn(MIRRORED, word)) throw this.tokens.unexpected("an operator such as 'eq'");
    this.tokens.next();
    return word as Comparison;
  }

  private call(): Filter {
    const kind = this.tokens.word();
    if (kind !== 'startswith' && kind !== 'endswith') throw this.unsupportedFunction();
    this.tokens.next();
    this.tokens.expect('(');
    const { property, label, type } = scalar(this.operand());
    if (type !== 'string' && type !== 'exact') {
      throw unsupported(
        `Function '${kind}' needs text, and property ${quoted(label)} is not text.`,
      );
    }
    this.tokens.expect(',');
    if (this.tokens.peek().kind !== 'string') throw this.tokens.unexpected('text in single quotes');
    const value = this.tokens.next().text;
    this.tokens.expect(')');
    return { kind, property, value };
  }

  private any({ property, label, type }: Operand): Filter {
    if (this.tokens.peek().kind !== 'name') throw this.tokens.unexpected("'any'");
    if (typeof type === 'string' || !this.tokens.accept('any')) {
      throw unsupported(
        `${quoted(`${label}/${this.tokens.peek().text}`)} is not supported in a filter.`,
      );
    }
    this.tokens.expect('(');
    if (this.tokens.accept(')')) return { kind: 'any', property };
    const variable = this.tokens.name('a variable').toLowerCase();
    this.tokens.expect(':');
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
    if (this.tokens.atCall()) throw this.unsupportedFunction();
    let written = this.tokens.name('a property');
    if (this.lambda) return this.item(written, this.lambda);
    while (this.beginsPath(written) && this.tokens.accept('/'))
      written += `/${this.tokens.name('a property')}`;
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
    this.tokens.expect('/');
    const member = this.tokens.name('a property');
    const found = lookUp(member, items);
    if (found) return { property: found.name, label: `${list}/${found.name}`, type: found.type };
    throw unsupported(`Property ${quoted(`${list}/${member}`)} is not supported in a filter.`);
  }

  private literal(): Token {
    if (this.tokens.atCall()) throw this.unsupportedFunction();
    const { kind } = this.tokens.peek();
    if (kind === 'symbol' || kind === 'end') throw this.tokens.unexpected('a value');
    return this.tokens.next();
  }

  private unsupportedFunction(): QueryError {
    return unsupported(`Function ${quoted(this.tokens.peek().text)} is not supported here.`);
  }
}

/** Parses `$filter`. Throws nothing but `QueryError`. */
export function parseFilter(text: string, properties: Properties): Filter {
  checkSize('$filter', text);
  return new FilterParser(new TokenReader(text), properties).parse();
}
