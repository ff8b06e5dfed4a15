import { expect, it } from 'vitest';
import type { FeedState } from '#storage';
import { afterFailure, feedWaitMs, isProbing, retryAfterMs } from './health.js';

const NOW = Date.parse('2030-01-01T00:00:00Z');
const DOWN = { status: 'unavailable', error: 'No answer.' } as const;

it.each([
  [undefined, 0],
  ['7', 7_000],
  [' 7 ', 7_000],
  ['Tue, 01 Jan 2030 00:00:30 GMT', 30_000],
  ['Mon, 31 Dec 2029 00:00:00 GMT', 0],
  ['99999999999999999999', 3_600_000],
  ['-5', 0],
  ['soon', 0],
])('reads a Retry-After of %j as %d ms', (header, wait) => {
  expect(retryAfterMs(header, NOW)).toBe(wait);
});

it.each([
  ['one object that keeps failing', 30, false, 0],
  ['a few objects', 9, true, 0],
  ['ten objects in a row', 10, true, 1_000],
  ['a hundred', 100, true, 60_000],
])('slows the whole feed for a general outage only: %s', (_, count, areFirstTries, wait) => {
  let state = {} as FeedState;
  for (let n = 0; n < count; n++) state = afterFailure(state, DOWN, areFirstTries, NOW);
  expect([feedWaitMs(state, NOW), isProbing(state)]).toEqual([wait, wait > 0]);
});

it('ignores a wait that was set by a clock that has gone back since', () => {
  const state = afterFailure({} as FeedState, { ...DOWN, retryAfter: '60' }, true, NOW);
  expect([feedWaitMs(state, NOW), feedWaitMs(state, NOW - 86_400_000)]).toEqual([60_000, 0]);
});
