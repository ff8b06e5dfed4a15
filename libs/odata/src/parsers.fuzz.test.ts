import fc from 'fast-check';
import { expect, it } from 'vitest';
import { awkwardText, edited, FUZZ_TIMEOUT, fuzzing } from '../../../test/support/fuzzing.js';
import { parseFilter, parseOrderBy, parseSearch, QueryError, type Filter } from './index.js';

const PROPERTIES = {
  id: 'guid',
  notes: 'string',
  enabled: 'boolean',
  created: 'dateTime',
  tags: { items: 'string' },
  licenses: { items: { skuId: 'guid' } },
} as const;
const GUID = 'abcdef01-0000-4000-8000-00000000000a';

const VALID = [
  `not (startswith(notes,'a') or id in (${GUID}, null)) and created ge 2024-01-31T10:00Z`,
  `tags/any(t: t eq 'a') or licenses/any(l: l/skuId ne ${GUID}) and 'b' le notes or enabled`,
  '("notes:a" OR "tags:b") AND "notes:\\""',
  'notes desc',
];

function propertiesIn(filter: Filter): string[] {
  if ('operands' in filter) return filter.operands.flatMap(propertiesIn);
  return 'operand' in filter ? propertiesIn(filter.operand) : [filter.property];
}

it('gives a QueryError, or a tree of known properties, whatever it is given', FUZZ_TIMEOUT, () => {
  const parsers = [
    (text: string) => propertiesIn(parseFilter(text, PROPERTIES)),
    (text: string) => propertiesIn(parseSearch(text, PROPERTIES)),
    (text: string) => [parseOrderBy(text, ['notes']).property],
  ];
  const words = fc.constantFrom(...VALID.join(' ').split(/\b/), 'not '.repeat(1000));
  const texts = fc.oneof(...VALID.map((text) => edited(text, fc.oneof(words, awkwardText))));
  const outcomes = new Set<string>();
  const property = fc.property(texts, (text) => {
    for (const parse of parsers) {
      try {
        for (const name of parse(text)) outcomes.add(name);
      } catch (error) {
        if (!(error instanceof QueryError)) throw error;
        outcomes.add(error.kind);
      }
    }
  });
  fc.assert(property, fuzzing(10_000));
  expect(outcomes).toEqual(new Set([...Object.keys(PROPERTIES), 'syntax', 'unsupported']));
});

it('never lets quoted text out of its quotes', FUZZ_TIMEOUT, () => {
  const pieces = fc.oneof(awkwardText, fc.constantFrom(' or ', ' eq ', 'enabled'));
  const values = fc.array(pieces, { maxLength: 5 }).map((all) => all.join('').slice(0, 500));
  const property = fc.property(values, (value) => {
    const filter = parseFilter(`notes eq '${value.replaceAll("'", "''")}'`, PROPERTIES);
    expect(filter).toEqual({ kind: 'eq', property: 'notes', value });
    const search = parseSearch(`"notes:a${value.replace(/["\\]/g, '\\$&')}"`, PROPERTIES);
    expect(search).toEqual({ kind: 'search', property: 'notes', value: `a${value}` });
  });
  fc.assert(property, fuzzing(2_000));
});
