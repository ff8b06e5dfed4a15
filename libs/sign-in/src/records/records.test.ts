import type { FastifyRequest } from 'fastify';
import { Registry } from 'prom-client';
import { expect, onTestFinished, test, vi } from 'vitest';
import { openTestStores } from '../testing/stores.js';
import { ActivityBuffer } from './activity-buffer.js';
import { MOST_BUFFERED, RecordBuffer } from './record-buffer.js';
import { SignInRecorder } from './sign-in-recorder.js';

async function recording(flags = {}) {
  const { stores, clock, settings, logger, logged } = await openTestStores(flags);
  const buffer = new RecordBuffer(stores.signIns, logger);
  const activity = new ActivityBuffer(stores.signIns, logger);
  const recorder = new SignInRecorder(settings, buffer, activity, logger, clock, new Registry());
  let requests = 0;
  const succeed = (userId?: string) => {
    const attempt = recorder.begin(
      { id: `trace-${requests++}`, ip: '192.0.2.1' } as FastifyRequest,
      'wsfed',
    );
    recorder.succeed({ ...attempt, tenantId: 'tenant', userId });
  };
  const recent = () => stores.signIns.recent('tenant', { limit: 2 * MOST_BUFFERED });
  return {
    activity,
    stores,
    clock,
    logged,
    succeed,
    recent,
    shutDown: () => buffer.onApplicationShutdown(),
  };
}

test('records are written at shutdown, and kept for --sign-in-retention', async () => {
  const { clock, succeed, recent, shutDown } = await recording({ signInRetention: '1m' });
  succeed();
  await shutDown();
  expect(await recent()).toMatchObject([{ traceId: 'trace-0', outcome: 'success' }]);
  clock.time += 60_000;
  expect(await recent()).toEqual([]);
});

test('a retention of 0 writes nothing', async () => {
  const { clock, succeed, recent, shutDown } = await recording({ signInRetention: '0' });
  succeed();
  await shutDown();
  clock.time--;
  expect(await recent()).toEqual([]);
});

test('a full buffer drops records and says how many', async () => {
  const { logged, succeed, recent, shutDown } = await recording();
  for (let i = 0; i < MOST_BUFFERED + 7; i++) succeed();
  await shutDown();
  expect(await recent()).toHaveLength(MOST_BUFFERED);
  expect(logged).toMatchObject([{ dropped: 7 }]);
});

test('a store that fails costs the records and nothing else', async () => {
  const { stores, logged, succeed, shutDown } = await recording();
  await stores.close();
  succeed();
  await shutDown();
  expect(logged).toMatchObject([{ dropped: 1, err: expect.any(Error) }]);
});

test("a user's many sign-ins cost two writes a minute, which outlast retention and an outage", async () => {
  const { activity, stores, clock, succeed } = await recording({ signInRetention: '0' });
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  onTestFinished(() => void vi.useRealTimers());
  const writes = vi.spyOn(stores.signIns, 'noteActivity').mockRejectedValueOnce(new Error('down'));
  const stored = async (traceId: string) =>
    expect(await stores.signIns.activityOf('tenant', ['ada'])).toMatchObject([
      { kind: 'interactive', traceId },
      { kind: 'successful', traceId },
    ]);
  succeed('ada');
  await vi.advanceTimersByTimeAsync(2_000);
  await stored('trace-0');
  for (let second = 0; second < 50; second++) {
    clock.time += 1_000;
    succeed('ada');
    await vi.advanceTimersByTimeAsync(1_000);
  }
  await stored('trace-0');
  await vi.advanceTimersByTimeAsync(10_000);
  await stored('trace-50');
  expect(writes.mock.calls.map(([rows]) => rows.length)).toEqual([2, 2, 2]);

  succeed('ada');
  await activity.onApplicationShutdown();
  await stored('trace-51');
});
