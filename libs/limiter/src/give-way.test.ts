import { randomUUID } from 'node:crypto';
import { expect, onTestFinished, test, vi } from 'vitest';
import { giveWay, holdLongWork } from './give-way.js';

// The module remembers busy tenants, and other test files share it, so these have names of their own.
const [BUSY, OTHER, HELD, LONG, SHORT] = [
  randomUUID(),
  randomUUID(),
  randomUUID(),
  randomUUID(),
  randomUUID(),
];

test("a turn resumes one of a tenant's long tasks, and another tenant does not wait for them", async () => {
  let now = 0;
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => now);
  onTestFinished(() => clock.mockRestore());
  await giveWay(BUSY);
  now += 50;
  const steps: string[] = [];
  const tasks = Array.from({ length: 20 }, async () => {
    await giveWay(BUSY);
    now += 50;
    steps.push('busy');
  });
  expect(giveWay(OTHER)).toBeUndefined();
  now += 50;
  const other = giveWay(OTHER)!.then(() => steps.push('other'));
  await new Promise(setImmediate);
  expect(steps.length).toBeLessThan(2);
  await Promise.all([...tasks, other]);
  expect(steps.indexOf('other')).toBeLessThan(3);
  expect(steps).toHaveLength(21);
});

test('no waiting work is resumed during a hold', async () => {
  const clock = vi.spyOn(performance, 'now').mockReturnValue(0);
  onTestFinished(() => clock.mockRestore());
  await giveWay(HELD);
  clock.mockReturnValue(50);
  const release = holdLongWork();
  const resumed = vi.fn();
  const work = giveWay(HELD)!.then(resumed);
  for (let turn = 0; turn < 5; turn++) await new Promise(setImmediate);
  expect(resumed).not.toHaveBeenCalled();
  release();
  await work;
});

test('during a hold, only a tenant that has lately used up a slice gets no new one', async () => {
  const clock = vi.spyOn(performance, 'now').mockReturnValue(0);
  onTestFinished(() => clock.mockRestore());
  await giveWay(LONG);
  clock.mockReturnValue(50);
  await giveWay(LONG);
  await new Promise(setImmediate);
  await new Promise(setImmediate);
  const release = holdLongWork();
  const [long, short] = [giveWay(LONG), giveWay(SHORT)];
  release();
  expect([long, short]).toEqual([expect.any(Promise), undefined]);
  await long;
});
