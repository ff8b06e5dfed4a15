import { expect, it } from 'vitest';
import { parseFilter } from '#odata';
import { passes } from './filter-match.js';
import { logQueryOf } from './log-query.js';

const read = (text: string) =>
  parseFilter(text, {
    at: 'dateTime',
    name: 'string',
    'status/code': 'integer',
    'by/user/id': 'string',
    targets: { items: { id: 'string' } },
    kinds: { items: 'string' },
  });

const ENTRY = {
  at: '2030-01-02T00:00:00.000Z',
  name: 'Add user',
  status: { code: 50126 },
  by: { user: null },
  targets: [{ id: 'a' }, { id: 'b' }],
  kinds: ['interactiveUser'],
};

it.each([
  ['at ge 2030-01-02 and at le 2030-01-02T01:00+01:00', true],
  ['at gt 2030-01-02', false],
  ["name eq 'ADD USER' and endswith(name,'ser')", true],
  ['Status/Code eq 50126', true],
  ['status/code gt 9 and status/code in (1, 050126)', true],
  ['status/code eq 0', false],
  ["by/user/id eq 'a' or startswith(by/user/id,'')", false],
  ["by/user/id eq null and by/user/id ne 'a'", true],
  ["targets/any(t: t/id eq 'b')", true],
  ["not targets/any(t: t/id eq 'c')", true],
  ["kinds/any(t: t eq 'nonInteractiveUser')", false],
])('%s is %s', (text, wanted) => expect(passes(read(text), ENTRY)).toBe(wanted));

it.each([
  ["status/code eq 'x'", 'takes a whole number'],
  ['status/other eq 1', "'status/other' is not supported"],
  ['by/user eq null', "'by/user' is not supported"],
])('refuses %s', (text, words) => expect(() => read(text)).toThrow(words));

it('narrows a read only by what the whole filter demands', () => {
  const queryOf = (text: string) => logQueryOf(read(text), 'at', false);
  const narrow = queryOf(
    "at ge 2030-01-01 and (at gt 2030-01-03 and at lt 2030-01-09) and targets/any(t: t/id eq 'a')",
  );
  expect(narrow).toMatchObject({ since: Date.UTC(2030, 0, 3), until: Date.UTC(2030, 0, 9) });
  expect(narrow.required('targets/id')).toBe('a');
  const wide = queryOf("(at ge 2030-01-01 or name eq 'a') and not (name eq 'b') and at ne null");
  expect([wide.since, wide.until, wide.required('name')]).toEqual([
    undefined,
    undefined,
    undefined,
  ]);
});
