import { describe, expect, it } from 'vitest';
import { parseFilter, parseOrderBy, parseSearch, QueryError, type Properties } from './index.js';

const PROPERTIES: Properties = {
  id: 'guid',
  displayName: 'string',
  notes: 'string',
  enabled: 'boolean',
  created: 'dateTime',
  tags: { items: 'string' },
  licenses: { items: { skuId: 'guid' } },
};
const GUID = 'abcdef01-0000-4000-8000-00000000000a';

const test = (kind: string, property: string, value: unknown) => ({ kind, property, value });
const name = (value: string, kind = 'eq') => test(kind, 'displayName', value);
const and = (...operands: object[]) => ({ kind: 'and', operands });
const or = (...operands: object[]) => ({ kind: 'or', operands });
const not = (operand: object) => ({ kind: 'not', operand });
const any = (property: string, predicate?: object) => ({ kind: 'any', property, predicate });
const enabled = test('eq', 'enabled', true);
const created = (value: string) => test('gt', 'created', value);

function refusal(parse: () => unknown) {
  try {
    parse();
  } catch (error) {
    if (error instanceof QueryError) return error;
    throw error;
  }
  return undefined;
}

describe('parseFilter', () => {
  it.each([
    ["DISPLAYNAME Eq 'D''Arcy'", name("D'Arcy")],
    ["displayName eq ''''", name("'")],
    ["\tdisplayName ne 'a) or (b' ", name('a) or (b', 'ne')],
    ["'m' lt displayName", name('m', 'gt')],
    ['notes eq NULL', test('eq', 'notes', null)],
    ["notes in ('a', null)", { kind: 'in', property: 'notes', values: ['a', null] }],
    [`id eq ${GUID.toUpperCase()}`, test('eq', 'id', GUID)],
    [`id eq '${GUID}'`, test('eq', 'id', GUID)],
    ['created gt 2024-02-29', created('2024-02-29T00:00:00.000Z')],
    ['created gt 2024-01-01T00:30+01:00', created('2023-12-31T23:30:00.000Z')],
    ['created gt 2024-01-01T00:30:00 01:00', created('2023-12-31T23:30:00.000Z')],
    ["created gt '2024-01-01t00:00:00.1234567z'", created('2024-01-01T00:00:00.123Z')],
    ["startsWith(displayName, 'a')", name('a', 'startswith')],
    ["endswith(displayName,'a') eq false", not(name('a', 'endswith'))],
    ["enabled or displayName eq 'a' AND not enabled", or(enabled, and(name('a'), not(enabled)))],
    ["NOT(enabled or displayName eq 'a') and enabled", and(not(or(enabled, name('a'))), enabled)],
    ['not not enabled eq True', enabled],
    ['tags/any()', any('tags')],
    ["Tags/ANY(T:startswith(t,'a'))", any('tags', test('startswith', '', 'a'))],
    [`licenses/any(l:l/SKUID eq ${GUID})`, any('licenses', test('eq', 'skuId', GUID))],
    [`${'('.repeat(20)}enabled${')'.repeat(20)}`, enabled],
    ['enabled'.padEnd(4_096), enabled],
  ])('reads %s', (text, tree) => expect(parseFilter(text, PROPERTIES)).toEqual(tree));

  it.each([
    ['', 'expected a property'],
    ["displayName eq 'd'arcy@x.test'", 'double it'],
    ["displayName eq 'd'arcy o'neil'", 'double it'],
    ["displayName eq 'the boys' and girls' club'", 'double it'],
    ['displayName eq "a"', 'single quotes'],
    ['displayName eq a', 'single quotes'],
    ['displayName eq 1', 'single quotes'],
    ["enabled eq 'true'", 'true or false'],
    ["id eq 'abc'", 'GUID'],
    ['created gt 2023-02-29', 'a date'],
    ['created gt 2024-01-01T00:00:00', 'offset'],
    ['created gt 9999-12-31T23:00-05:00', 'a date'],
    ['(enabled', "expected ')'"],
    ['enabled)', "found ')'"],
    ['notes in ()', 'a value'],
  ])('finds the syntax error in %s', (text, words) => {
    const error = refusal(() => parseFilter(text, PROPERTIES));
    expect(error).toMatchObject({ kind: 'syntax', message: expect.stringContaining(words) });
    expect(error?.message).toMatch(/^Invalid filter clause: /);
  });

  it.each([
    ["shoeSize eq '9'", 'shoeSize'],
    ['constructor eq null', 'constructor'],
    ["contains(notes,'a')", 'contains'],
    ["tolower(notes) eq 'a'", 'tolower'],
    ["notes has 'a'", 'has'],
    ["tags/all(t:t eq 'a')", 'tags/all'],
    ["tags eq 'a'", 'tags/any'],
    ["tags/any(t:notes eq 'a')", 'notes'],
    ['licenses/any(l:l/plan eq null)', 'licenses/plan'],
    ["startswith(id,'a')", 'id'],
    ['enabled gt false', 'gt'],
    ['notes le null', 'le'],
    [`${'('.repeat(21)}enabled${')'.repeat(21)}`, 'limit of 20'],
    [`notes eq '${'é'.repeat(2_044)}'`, '4 KiB'],
  ])('names what it does not support (%#)', (text, words) => {
    const error = refusal(() => parseFilter(text, PROPERTIES));
    expect(error).toMatchObject({ kind: 'unsupported', message: expect.stringContaining(words) });
  });
});

describe('parseSearch', () => {
  const word = (value: string) => name(value, 'search');

  it.each([
    ['"DisplayName:a: b"', word('a: b')],
    [String.raw`"displayName:\"a\\ (OR)"`, word('"a\\ (OR)')],
    [
      '"displayName:a" OR "displayName:b" and "displayName:c"',
      or(word('a'), and(word('b'), word('c'))),
    ],
    [
      '("displayName:a" OR "displayName:b")AND"displayName:c"',
      and(or(word('a'), word('b')), word('c')),
    ],
    ['"tags:a"', any('tags', test('search', '', 'a'))],
  ])('reads %s', (text, tree) => expect(parseSearch(text, PROPERTIES)).toEqual(tree));

  it.each([
    ['displayName:a', 'syntax', 'double quotes'],
    ['"a"', 'syntax', 'displayName:text'],
    ['"displayName:a', 'syntax', 'double quotes'],
    ['"displayName: "', 'syntax', 'after the colon'],
    ['"notes:a" "notes:b"', 'syntax', 'AND, OR'],
    ['"enabled:true"', 'unsupported', 'enabled'],
    ['NOT "notes:a"', 'unsupported', 'NOT'],
    ['('.repeat(21), 'unsupported', 'limit of 20'],
    [' '.repeat(4_097), 'unsupported', '4 KiB'],
  ])('refuses case %#', (text, kind, words) => {
    const error = refusal(() => parseSearch(text, PROPERTIES));
    expect(error).toMatchObject({ kind, message: expect.stringContaining(words) });
  });
});

describe('parseOrderBy', () => {
  it.each([
    ['displayname', false],
    ['displayName asc', false],
    [' displayName  DESC ', true],
  ])('reads %s', (text, descending) => {
    expect(parseOrderBy(text, ['displayName'])).toEqual({ property: 'displayName', descending });
  });

  it.each([
    ['', 'syntax'],
    ['displayName down', 'syntax'],
    ['notes', 'unsupported'],
    ['displayName,displayName', 'unsupported'],
  ])('refuses %j', (text, kind) => {
    const error = refusal(() => parseOrderBy(text, ['displayName']));
    expect(error).toMatchObject({ kind, message: expect.stringContaining(text) });
  });
});
