import { expect, test } from 'vitest';
import { pointsOf } from './chart-points.js';

const figures = { scheduled: 0, overdue: 1, stored: 0, applied: 0, oldestSeconds: 0 };
const own = (second: number) => ({ ...figures, at: second * 1000, storedRate: 0, appliedRate: 0 });
const kept = (second: number) => ({
  at: new Date(second * 1000).toISOString(),
  ...{ scheduled: 0, overdue: 2, oldestPendingSeconds: 0, storedPerSecond: 0, appliedPerSecond: 0 },
});

test.each([
  ['come before those of the page', [0, 60], [90, 92], '0:2 60:2 90:1 92:1'],
  ['give way to those of the page', [0, 60], [58, 62], '0:2 58:1 62:1'],
  ['fill the time when the page was hidden', [60, 120], [10, 150], '10:1 60:2 120:2 150:1'],
  ['leave a break where one is missing', [0, 120], [150], '0:2 60:- 120:2 150:1'],
  ['end at the start of the period', [0, 60, 120, 180], [665], '120:2 180:2 422.5:- 665:1'],
])("the server's samples %s", (_what, stored, seen, expected) => {
  const points = pointsOf({ intervalSeconds: 60, value: stored.map(kept) }, seen.map(own), 600_000);
  expect(points.map(({ at, overdue }) => `${at / 1000}:${overdue ?? '-'}`).join(' ')).toBe(
    expected,
  );
});
