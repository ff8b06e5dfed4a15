import { invalidFilter, tokenise, type Token } from './filter-tokens.js';
import { quoted, type QueryError } from './query-error.js';

const KEYWORDS = ['and', 'or', 'in', 'eq', 'ne', 'ge', 'le', 'gt', 'lt'];

/** Steps through the tokens of a `$filter`, and words the error for one that is out of place. */
export class TokenReader {
  private readonly tokens: readonly Token[];
  private readonly end: Token;
  private index = 0;

  constructor(text: string) {
    this.tokens = tokenise(text);
    this.end = { kind: 'end', text: '', position: text.length };
  }

  atEnd(): boolean {
    return this.index >= this.tokens.length;
  }

  name(expected: string): string {
    if (this.peek().kind !== 'name' || KEYWORDS.includes(this.word()))
      throw this.unexpected(expected);
    return this.next().text;
  }

  atCall(): boolean {
    const named = this.peek().kind === 'name' && !KEYWORDS.includes(this.word());
    return named && this.word(1) === '(';
  }

  peek(ahead = 0): Token {
    return this.tokens[this.index + ahead] ?? this.end;
  }

  next(): Token {
    return this.tokens[this.index++] ?? this.end;
  }

  /** Returns a keyword or symbol that lies ahead, in lower case. Quoted text is never one. */
  word(ahead = 0): string {
    const { kind, text } = this.peek(ahead);
    return kind === 'name' || kind === 'symbol' ? text.toLowerCase() : '';
  }

  accept(word: string): boolean {
    const found = this.word() === word;
    if (found) this.index++;
    return found;
  }

  expect(symbol: string): void {
    if (!this.accept(symbol)) throw this.unexpected(`'${symbol}'`);
  }

  unexpected(expected: string): QueryError {
    const { kind, text, position } = this.peek();
    const found = kind === 'end' ? 'the end' : quoted(text);
    const afterText = this.peek(-1).kind === 'string' && kind !== 'end';
    const hint = afterText ? ' To put a single quote inside text, double it.' : '';
    return invalidFilter(
      `expected ${expected} at position ${position}, but found ${found}.${hint}`,
    );
  }
}
