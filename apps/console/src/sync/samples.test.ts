import { expect, test } from 'vitest';
import { WINDOW_MS, withSample, type Sample } from './samples.js';

function sampled(...readings: [ms: number, stored: number, pending: number][]) {
  return readings.reduce<readonly Sample[]>((samples, [ms, stored, pending]) => {
    const lag = { state: 'current', pending, scheduled: pending, overdue: 0 } as const;
    const now = new Date(ms).toISOString();
    return withSample(samples, { ...lag, oldestPendingSeconds: 0, now }, stored);
  }, []);
}

test('rates are events a second, and a deleted tenant does not make them negative', () => {
  const samples = sampled([0, 100, 0], [2000, 110, 7], [4000, 40, 0]);
  expect(samples.map(({ storedRate, appliedRate }) => [storedRate, appliedRate])).toEqual([
    [null, null],
    [5, 1.5],
    [0, 0],
  ]);
});

test('old samples go, and a clock that is set back starts over', () => {
  const times = (samples: readonly Sample[]) => samples.map(({ at }) => at);
  expect(times(sampled([0, 1, 0], [5, 1, 0], [WINDOW_MS, 1, 0]))).toEqual([5, WINDOW_MS]);
  expect(times(sampled([9, 1, 0], [9, 1, 0], [3, 1, 0]))).toEqual([3]);
});
