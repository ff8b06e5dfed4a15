import { expect, it } from 'vitest';
import { evaluate, parseExpression } from './expression.js';

const ATTRIBUTES: Record<string, string> = { given: 'Ada', surname: 'Example', flag: 'True' };
const valueOf = (text: string) => evaluate(parseExpression(text), (name) => ATTRIBUTES[name]);

it.each([
  ['[given]', 'Ada'],
  ['[absent]', undefined],
  ['"a \\"quoted\\", (text)"', 'a "quoted", (text)'],
  ['""', undefined],
  ['Append([given], "!")', 'Ada!'],
  ['Append([absent], "!")', undefined],
  ['Coalesce([absent], [surname], [given])', 'Example'],
  ['Join(" ", [given], [absent], [surname])', 'Ada Example'],
  ['Join(, [given], [surname])', 'AdaExample'],
  ['Not([flag])', 'False'],
  ['Not([absent])', 'True'],
  ['Switch([flag], , "False", "True", "True", "False")', 'False'],
  ['Switch([given], "other", "Bo", "Ada")', 'other'],
  ['ToLower(Join(".", [given], ToUpper([surname])), )', 'ada.example'],
])('%s gives %s', (text, value) => {
  expect(valueOf(text)).toBe(value);
});

it.each([
  ['', /must be made of/],
  ['given', /must be made of/],
  ['"open', /must be made of/],
  ['[given] [surname]', /goes on after its end/],
  ['Join(" " [given])', /lacks a comma/],
  ['Not([flag]', /lacks a comma or a closing bracket/],
  ['Not([flag], [flag])', /wrong number of parameters/],
  ['constructor([given])', /calls constructor, but the functions are/],
])('refuses %s', (text, message) => {
  expect(() => parseExpression(text)).toThrow(message);
});

it('bounds the length that nested joins can reach', () => {
  let text = '[surname]';
  for (let depth = 0; depth < 20; depth++) text = `Join(${text}, "a", "b", "c", "d")`;
  expect(valueOf(text)).toHaveLength(4096);
});
