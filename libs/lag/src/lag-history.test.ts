import { afterAll, describe, expect, test } from 'vitest';
import { sqliteBackend } from '../../storage/src/testing/sqlite-backend.js';
import { LagHistory } from './lag-history.js';
import { MOST_LOGS_SAMPLED, sampleOf, type LagReading } from './lag-samples.js';

const MINUTE = 60_000;
const START = Date.UTC(2030, 0, 1);

function reading(minute: number, logs: Record<string, [head: number, overdue?: number]>) {
  const entries = Object.entries(logs).map(([log, [head, overdue = 0]]) => {
    const lag = { head, pending: overdue, scheduled: 0, overdue, oldestPendingSeconds: overdue };
    return [log, lag] as const;
  });
  return { at: START + minute * MINUTE, logs: new Map(entries) } satisfies LagReading;
}

const many = (count: number, figures: [number, number?]) =>
  Object.fromEntries(Array.from({ length: count }, (_, index) => [`log${index}`, figures]));

describe('a sample', () => {
  test('holds only the logs that are behind or have had events, of 10,000', () => {
    const idle = many(10_000, [5]);
    const { overall, logs, others } = sampleOf(
      reading(1, { ...idle, busy: [70], stuck: [16, 6], recovered: [30], new: [3] }),
      reading(0, { ...idle, busy: [10], stuck: [10], recovered: [30, 30], deleted: [99] }),
    );
    expect(Object.fromEntries(logs)).toEqual({
      stuck: [0, 6, 6, 0.1, 0],
      busy: [0, 0, 0, 1, 1],
      recovered: [0, 0, 0, 0, 0.5],
      new: [0, 0, 0, 0.05, 0.05],
    });
    expect([overall, others]).toEqual([[0, 6, 6, 1.15, 1.55], 'idle']);
  });

  test.each([
    ['is the first', undefined],
    ['follows a gap', reading(0, { a: [1] })],
    ['follows a clock that was set back', reading(9, { a: [1] })],
  ])('has no rates if it %s', (_when, before) => {
    const { overall, others } = sampleOf(reading(5, { a: [9, 2] }), before);
    expect([overall, others]).toEqual([[0, 2, 2, null, null], 'current']);
  });

  test.each([
    ['behind', 1, 'unknown'],
    ['busy', 0, 'current'],
  ])('is bounded when every log is %s, and keeps the worst', (_state, overdue, others) => {
    const logs = { ...many(10_000, [2, overdue]), worst: [9, 9] as [number, number] };
    const sample = sampleOf(reading(1, logs), reading(0, {}));
    expect([sample.logs.size, sample.logs.has('worst')]).toEqual([MOST_LOGS_SAMPLED, true]);
    expect([sample.overall[1], sample.others]).toEqual([10_000 * overdue + 9, others]);
  });
});

describe('the history', async () => {
  let now = START;
  const backend = sqliteBackend();
  const stores = await backend.open({ now: () => now });
  const history = new LagHistory(stores.expiring);
  afterAll(() => stores.close().then(() => backend.remove()));
  const overdueIn = async (log?: string) =>
    (await history.read(now, log)).map(([at, figures]) => `${(at - START) / MINUTE}:${figures[1]}`);

  test('gives each minute to one process', async () => {
    const turns = [START, START + 59_000, START + MINUTE].map((at) => history.takeTurn(at));
    expect(await Promise.all(turns)).toEqual([true, false, true]);
  });

  test('tells an idle log from one that was not measured, and forgets after 24 hours', async () => {
    await history.add(sampleOf(reading(0, { a: [3, 3], b: [1] }), undefined));
    await history.add(sampleOf(reading(1, { ...many(600, [9, 9]), a: [3, 3] }), undefined));
    await history.add(sampleOf(reading(90, { a: [3], b: [2, 1] }), undefined));
    now = START + 90 * MINUTE;
    expect(await overdueIn()).toEqual(['0:3', '1:5403', '90:1']);
    expect(await overdueIn('a')).toEqual(['0:3', '90:0']);
    expect(await overdueIn('b')).toEqual(['0:0', '90:1']);

    now = START + (24 * 60 + 2) * MINUTE;
    expect(await overdueIn()).toEqual(['90:1']);
    now = START + 26 * 60 * MINUTE;
    expect(await stores.expiring.list('lag')).toEqual([]);
  });
});
