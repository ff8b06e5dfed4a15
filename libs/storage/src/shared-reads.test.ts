import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, it, onTestFinished, vi } from 'vitest';
import { SharedReads } from './shared-reads.js';

it('reads each key once for all who ask in one turn', async () => {
  const read: string[] = [];
  const reads = new SharedReads(async (key: string) => `${key}${read.push(key)}`);
  const found = await Promise.all(['a', 'b', 'a'].map((key) => reads.get(key)));
  expect(found).toEqual(['a1', 'b2', 'a1']);
  expect(await reads.get('a')).toBe('a3');
});

it('never answers from a read that began before the question', async () => {
  let stored = 'enabled';
  let release = () => {};
  const released = new Promise<void>((resolve) => (release = resolve));
  const reads = new SharedReads(async () => {
    const seen = stored;
    await released;
    return seen;
  });
  const before = reads.get('user');
  await nextTurn();
  stored = 'disabled';
  const after = reads.get('user');
  release();
  expect(await Promise.all([before, after])).toEqual(['enabled', 'disabled']);
});

it('fails only those who shared the failed read', async () => {
  let broken = 'a';
  const reads = new SharedReads(async (key: string) => {
    if (key === broken) throw new Error('unavailable');
    return key;
  });
  const outcomes = await Promise.allSettled(['a', 'b', 'a'].map((key) => reads.get(key)));
  expect(outcomes.map(({ status }) => status)).toEqual(['rejected', 'fulfilled', 'rejected']);
  broken = '';
  expect(await reads.get('a')).toBe('a');
});

it('shares one later read among all who ask while an earlier one hangs', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  onTestFinished(() => void vi.useRealTimers());
  let count = 0;
  const reads = new SharedReads(() =>
    ++count === 1 ? new Promise(() => {}) : Promise.resolve(count),
  );
  const asked = [];
  for (let turn = 0; turn < 4; turn++) {
    asked.push(reads.get('a'));
    await nextTurn();
  }
  vi.runAllTimers();
  expect(await Promise.all(asked.slice(1))).toEqual([2, 2, 2]);
});
