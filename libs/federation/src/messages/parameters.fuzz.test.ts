import { parse } from 'node:querystring';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { awkwardText, edited, FUZZ_TIMEOUT, fuzzing } from '../../../../test/support/fuzzing.js';
import { messageUrl, ParameterError, readParameters } from '../index.js';

const VALID =
  'wa=wsignin1.0&wtrealm=spn%3Aa%40b&wreply=https://app.test/reply&wctx=a%0D%0Ab&wfresh=5&whr=a.test';

function read(...sources: unknown[]) {
  try {
    return readParameters(...sources);
  } catch (error) {
    if (error instanceof ParameterError) return error.reason;
    throw error;
  }
}

test('a query is refused, or reads the same after it is passed on', FUZZ_TIMEOUT, () => {
  const insertions = fc.oneof(
    awkwardText,
    awkwardText.map((text) => encodeURIComponent(text.toWellFormed())),
    fc.constantFrom('&wctx=', '&wa', '&wctx[]=', '&__proto__=', 'x'.repeat(9000)),
  );
  const outcomes = new Set<string>();
  const property = fc.property(edited(VALID, insertions), (query) => {
    const first = read(new URLSearchParams(query));
    outcomes.add(typeof first === 'string' ? first : 'read');
    if (typeof first === 'string') return;
    const { search, searchParams } = new URL(messageUrl('https://sts.test/wsfed', first));
    expect(read(searchParams)).toEqual(first);
    expect(read(parse(search.slice(1)))).toEqual(first);
  });
  fc.assert(property, fuzzing(5_000));
  expect(outcomes).toEqual(new Set(['read', 'repeated', 'invalid', 'too-large']));
});

test('a parsed body of any shape gives text or a ParameterError', FUZZ_TIMEOUT, () => {
  const names = fc.constantFrom('wa', 'wctx', 'wreply', 'wresult', '__proto__');
  const source = fc.oneof(fc.dictionary(names, fc.anything({ maxDepth: 2 })), fc.anything());
  const property = fc.property(source, source, (query, body) => {
    const parameters = read(query, body);
    const values = typeof parameters === 'string' ? [] : Object.values(parameters);
    expect(values.filter((value) => typeof value !== 'string')).toEqual([]);
  });
  fc.assert(property, fuzzing(1_000));
});
