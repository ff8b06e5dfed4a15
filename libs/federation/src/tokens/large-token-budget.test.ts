import { expect, test } from 'vitest';
import { isLargeToken, LargeTokenBudget, TokenError } from '../index.js';
import { verdict } from '../testing/tokens.js';

const LARGE = '<x/>'.repeat(601);

function setUp() {
  const clock = { now: 0, busy: 0 };
  const budget = new LargeTokenBudget(() => clock.now);
  const post = (wresult: string, isGood = false) =>
    verdict(() =>
      budget.spend(wresult, () => {
        clock.now += 500;
        clock.busy += 500;
        if (!isGood) throw new TokenError('altered', 'Junk.');
      }),
    );
  return { clock, post };
}

test('tags, attributes and length each make a token large', () => {
  const tokens = ['<x/>'.repeat(600), LARGE, '<x a=""/>'.repeat(301), 'x'.repeat(32 * 1024 + 1)];
  expect(tokens.map(isLargeToken)).toEqual([false, true, true, true]);
});

test.each([false, true])('a flood of large tokens gets a fifth of the time (good: %s)', (good) => {
  const { clock, post } = setUp();
  for (; clock.now < 100_000; clock.now++) post(LARGE, good);
  expect(clock.busy / clock.now).toBeCloseTo(0.21, 1);
});

test('idleness earns only the reserve, and ordinary tokens pass when that is spent', () => {
  const { clock, post } = setUp();
  clock.now += 3_600_000;
  expect([1, 2, 3, 4].map(() => post(LARGE))).toEqual(['altered', 'altered', 'altered', 'busy']);
  expect(post('<x/>', true)).toBe('accepted');
  clock.now += 2_000;
  expect(post(LARGE, true)).toBe('accepted');
});
