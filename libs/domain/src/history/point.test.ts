import { describe, expect, test } from 'vitest';
import { parsePoint, withoutAge, withoutBareDate } from './point.js';
import { valueChanges } from './value-changes.js';

describe('a point', () => {
  test.each([
    ['0', { position: 0 }],
    [' 120 ', { position: 120 }],
    ['2026-03-01T09:30:00Z', { time: Date.UTC(2026, 2, 1, 9, 30) }],
    ['2026-03-01 09:30z', { time: Date.UTC(2026, 2, 1, 9, 30) }],
    ['2026-03-01T09:30:00.1234567+01:00', { time: Date.UTC(2026, 2, 1, 8, 30, 0, 123) }],
    ['2026-03-01T09:30:00-0130', { time: Date.UTC(2026, 2, 1, 11) }],
    ['2026-03-01T09:30+02', { time: Date.UTC(2026, 2, 1, 7, 30) }],
  ])('%s is read', (text, point) => expect(parsePoint(text)).toEqual(point));

  test.each([
    ['2026-03-01', 'ambiguous. Add a time of day'],
    ['2026-03-01T09:30:00', 'ambiguous. Add its time zone'],
    ['2026-02-30T09:30:00Z', 'no such time'],
    ['2026-03-01T25:00:00Z', 'no such time'],
    ['2026-03-01T09:30:00+77:00', 'no such time'],
    ['03/01/2026', 'not a point'],
    ['-1', 'not a point'],
    ['1e3', 'not a point'],
    ['', 'not a point'],
  ])('%s is refused', (text, message) => expect(() => parsePoint(text)).toThrow(message));

  test.each([
    ['30m', '2026-03-08T09:00:00.000Z'],
    ['7d', '2026-03-01T09:30:00.000Z'],
    ['0', '0'],
    ['120', '120'],
    ['2026-03-01T09:30Z', '2026-03-01T09:30Z'],
  ])('%s is sent as %s', (text, sent) => {
    expect(withoutAge(text, Date.UTC(2026, 2, 8, 9, 30))).toBe(sent);
  });

  test.each([
    ['2026-03-01', '2026-03-01T23:59:59.999Z'],
    [' 2026-03-07 ', '2026-03-07T23:59:59.999Z'],
    ['2026-03-08', '2026-03-08T09:30:00.000Z'],
    ['2026-12-01', '2026-03-08T09:30:00.000Z'],
    ['2026-02-30', '2026-02-30'],
    ['2026-03-01T09:30', '2026-03-01T09:30'],
    ['2026', '2026'],
  ])('%s is asked about as %s', (text, sent) => {
    expect(withoutBareDate(text, Date.UTC(2026, 2, 8, 9, 30))).toBe(sent);
  });
});

test('old and new values leave out secrets at any depth, and the notes of the directory', () => {
  const before = { city: 'Oslo', otherMails: [], sealedPasswordHash: 'a', sessionStamp: '1' };
  const after = { keys: [{ id: 'k', secretHash: 'h' }], sealedPasswordHash: 'b' };
  expect(valueChanges(before, after)).toEqual([
    { property: 'city', oldValue: 'Oslo', newValue: null },
    { property: 'passwordHash', oldValue: null, newValue: null, hidden: true },
    { property: 'keys', oldValue: null, newValue: [{ id: 'k' }] },
  ]);
});
