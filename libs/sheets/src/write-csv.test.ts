import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { unguardFormulas } from './formulas.js';
import { csvFile } from './write-csv.js';

it.each([
  ['=1+1', "'=1+1"],
  ['+44 20 7946 0000', "'+44 20 7946 0000"],
  ['@SUM(A1)', "'@SUM(A1)"],
  ['-2+3', "'-2+3"],
  ['＝1', "\ufeff'＝1"],
  ['a;=1', `"a;'=1"`],
  ["'=1", "''=1"],
  ["O'Example-Smith", "O'Example-Smith"],
  ['a, "b"', '"a, ""b"""'],
  [-2, '-2'],
  [false, 'false'],
  [['a', 'b'], '"a; b"'],
  [null, ''],
])('writes %j as %s', (value, written) => {
  expect(csvFile([[value, 'x']])).toBe(`${written},x\n`);
});

it('starts no cell as a formula, whichever separator is assumed, and loses nothing', () => {
  const text = fc.string({ unit: fc.constantFrom(...`=+-@'" ;,\t\r\naé`) });
  const property = fc.property(text, (value) => {
    const [[cell]] = parse(csvFile([[value, 'x']]), { bom: true }) as [[string]];
    expect(cell).not.toMatch(/(^|[;\t\r\n])[ "]*[-=+@]/);
    expect(cell).not.toMatch(/^[\t\r]/);
    expect(unguardFormulas(cell)).toBe(value);
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});
