import { invalid } from '#domain';
import { flagText } from './attributes.js';

type Value = string | undefined;

export type Expression =
  | { readonly type: 'Attribute' | 'Constant'; readonly name: string }
  | { readonly type: 'Function'; readonly name: string; readonly parameters: Expression[] };

interface Definition {
  readonly least: number;
  readonly most?: number;
  readonly run: (...values: Value[]) => Value;
}

/** Nested joins could otherwise multiply a value's length without bound. */
const LONGEST_VALUE = 4096;

function choose(source: Value, fallback: Value, ...pairs: Value[]): Value {
  const at = pairs.findIndex((key, index) => index % 2 === 0 && key === source);
  return at < 0 ? fallback : pairs[at + 1];
}

const FUNCTIONS = new Map<string, Definition>([
  ['Append', { least: 2, most: 2, run: (text, suffix = '') => text && text + suffix }],
  ['Coalesce', { least: 1, run: (...values) => values.find(Boolean) }],
  ['Join', { least: 2, run: (between = '', ...values) => values.filter(Boolean).join(between) }],
  ['Not', { least: 1, most: 1, run: (flag) => flagText(flag?.toLowerCase() !== 'true') }],
  ['Switch', { least: 4, run: choose }],
  // Entra's second parameter names a culture, and is ignored.
  ['ToLower', { least: 1, most: 2, run: (text) => text?.toLowerCase() }],
  ['ToUpper', { least: 1, most: 2, run: (text) => text?.toUpperCase() }],
]);

const TOKEN = /\[\w+\]|"(?:[^"\\]|\\.)*"|\w+\s*\(|\S/g;

/** Reads Entra's syntax: `[attribute]`, `"text"` and `Function(a, b)`, where a part may be empty. */
export function parseExpression(text: string): Expression {
  const tokens: string[] = text.match(TOKEN) ?? [];
  const refuse = (why: string): Error => invalid(`The expression ${text} ${why}.`);

  function call(name: string): Expression {
    const definition = FUNCTIONS.get(name);
    if (!definition) {
      throw refuse(`calls ${name}, but the functions are ${[...FUNCTIONS.keys()].join(', ')}`);
    }
    const parameters: Expression[] = [];
    let after: string | undefined;
    do {
      const isEmpty = tokens[0] === ',' || tokens[0] === ')';
      parameters.push(isEmpty ? { type: 'Constant', name: '' } : next());
    } while ((after = tokens.shift()) === ',');
    if (after !== ')') throw refuse(`lacks a comma or a closing bracket in ${name}`);
    if (parameters.length < definition.least || parameters.length > (definition.most ?? Infinity)) {
      throw refuse(`gives ${name} a wrong number of parameters`);
    }
    return { type: 'Function', name, parameters };
  }

  function next(): Expression {
    const token = tokens.shift() ?? '';
    const inner = token.slice(1, -1);
    if (token.length > 1 && token.startsWith('[')) return { type: 'Attribute', name: inner };
    if (token.length > 1 && token.startsWith('"')) {
      return { type: 'Constant', name: inner.replace(/\\(.)/g, '$1') };
    }
    if (token.length > 1) return call(token.slice(0, -1).trim());
    throw refuse('must be made of [attributes], "texts" and functions');
  }

  const expression = next();
  if (tokens.length > 0) throw refuse('goes on after its end');
  return expression;
}

export function attributesIn(expression: Expression): string[] {
  if (expression.type === 'Function') return expression.parameters.flatMap(attributesIn);
  return expression.type === 'Attribute' ? [expression.name] : [];
}

/** An empty text is no value. */
export function evaluate(expression: Expression, read: (attribute: string) => Value): Value {
  if (expression.type !== 'Function') {
    return (expression.type === 'Attribute' ? read(expression.name) : expression.name) || undefined;
  }
  const values = expression.parameters.map((each) => evaluate(each, read));
  return (
    FUNCTIONS.get(expression.name)
      ?.run(...values)
      ?.slice(0, LONGEST_VALUE) || undefined
  );
}
