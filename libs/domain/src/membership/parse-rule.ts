import { isGuid } from '../model/names.js';
import { propertyNamed, type RuleProperty } from './rule-properties.js';
import { operatorOf, valueOf } from './rule-values.js';
import { keywordOf, ruleError, wordsOf, type Word } from './rule-words.js';
import type { Comparison, Condition, MembershipRule } from './rule.js';

const DEEPEST = 32;

const isMark = (word: Word, mark: string): boolean => word.kind === 'mark' && word.value === mark;
const isItem = (word: Word): boolean => word.kind === 'bare' && word.value === '_';

/** Reads by descent. `list` is the property whose items `_` stands for, inside -any or -all. */
class Parser {
  private at = 0;
  private depth = 0;

  constructor(
    private readonly words: readonly Word[],
    private readonly length: number,
  ) {}

  rule(): MembershipRule {
    const isReports = keywordOf(this.peek()) === 'direct';
    const rule = isReports ? this.directReports() : this.joined('or');
    if (this.peek().kind === 'end') return rule;
    const problem = isReports
      ? 'Direct Reports cannot be combined with anything else'
      : 'expected -and, -or or the end of the rule';
    throw ruleError(this.peek(), problem);
  }

  private directReports(): MembershipRule {
    const { start } = this.take();
    const words = [this.take(), this.take()];
    const id = this.take();
    if (words.map(keywordOf).join(' ') !== 'reports for' || !isGuid(id.value)) {
      throw ruleError({ start }, 'expected Direct Reports for "<the manager\'s object id>"');
    }
    return { kind: 'reports', managerId: id.value.toLowerCase(), start, end: id.end };
  }

  private joined(kind: 'or' | 'and', list?: RuleProperty, isOpen = false): Condition {
    const { start } = this.peek();
    const operand = (): Condition =>
      kind === 'or' ? this.joined('and', list, isOpen) : this.operand(list);
    const first = operand();
    const operands = [first];
    while (keywordOf(this.peek()) === kind && (!isOpen || this.goesOnWithItem())) {
      this.take();
      operands.push(operand());
    }
    return operands.length > 1 ? { kind, operands, start, end: this.peek(-1).end } : first;
  }

  /** The condition of -any or -all needs no brackets, and lasts as long as it speaks of `_`. */
  private goesOnWithItem(): boolean {
    let ahead = 1;
    while (isMark(this.peek(ahead), '(') || keywordOf(this.peek(ahead)) === 'not') ahead++;
    return isItem(this.peek(ahead));
  }

  private operand(list?: RuleProperty): Condition {
    const word = this.take();
    if (++this.depth > DEEPEST) throw ruleError(word, `it nests deeper than ${DEEPEST} levels`);
    const operand = this.operandFrom(word, list);
    this.depth--;
    return operand;
  }

  private operandFrom(word: Word, list?: RuleProperty): Condition {
    const { start } = word;
    if (keywordOf(word) === 'not') {
      return { kind: 'not', operands: [this.operand(list)], start, end: this.peek(-1).end };
    }
    if (isMark(word, '(')) {
      const inner = this.joined('or', list);
      this.expect(')', 'expected -and, -or or a closing bracket');
      return inner;
    }
    if (list && !isItem(word)) throw ruleError(word, `expected _, for an item of ${list.name}`);
    const property = list ?? propertyNamed(word);
    if (list) return this.comparison(start, property);
    const kind = keywordOf(this.peek());
    if (kind === 'any' || kind === 'all') {
      const operator = this.take();
      if (property.type !== 'list') throw ruleError(operator, `${property.name} is not a list`);
      const body = this.joined('or', property, true);
      return { kind, property, body, start, end: this.peek(-1).end };
    }
    const body = this.comparison(start, property);
    if (property.type !== 'list') return body;
    // A list that is compared directly passes if an item does. A denial must hold for every item.
    if (body.values.includes('')) throw ruleError(word, 'compare the items of a list with a text');
    return { kind: body.isNegated ? 'all' : 'any', property, body, start, end: body.end };
  }

  private comparison(start: number, property: RuleProperty): Comparison {
    const operator = operatorOf(this.take(), property);
    const value = (): string => valueOf(this.take(), property, operator.test);
    const values: string[] = [];
    if (operator.test === 'in') {
      this.expect('[', 'expected a list, such as ["Sales", "Support"]');
      do values.push(value());
      while (isMark(this.peek(), ',') && this.take());
      this.expect(']', 'expected a comma or a closing square bracket');
    } else values.push(value());
    return { kind: 'compare', property, ...operator, values, start, end: this.peek(-1).end };
  }

  private expect(mark: string, problem: string): void {
    const word = this.take();
    if (!isMark(word, mark)) throw ruleError(word, problem);
  }

  private peek(ahead = 0): Word {
    const { length } = this;
    return this.words[this.at + ahead] ?? { kind: 'end', value: '', start: length, end: length };
  }

  private take(): Word {
    this.at++;
    return this.peek(-1);
  }
}

/** Reads a rule in Entra's syntax, or refuses it with the position of its first fault. */
export function parseRule(text: string): MembershipRule {
  return new Parser(wordsOf(text), text.length).rule();
}
