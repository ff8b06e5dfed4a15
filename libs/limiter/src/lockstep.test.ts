import { setImmediate as nextTurn } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { Lockstep } from './lockstep.js';

async function running(count: number, size: { backlog: number; batch: number }) {
  const lockstep = new Lockstep(size);
  const ends: ((outcome: number | Promise<number>) => void)[] = [];
  const answers: unknown[] = [];
  for (let n = 0; n < count; n++) {
    lockstep
      .run(() => new Promise<number>((resolve) => ends.push(resolve)))
      .then(
        (result) => answers.push(result),
        (error: Error) => answers.push(error.message),
      );
  }
  expect(ends).toEqual([]);
  await nextTurn();
  const end = async (n: number, outcome: number | Promise<number> = n) => {
    ends[n]?.(outcome);
    await nextTurn();
    return answers.length;
  };
  return { end, answers };
}

describe('Lockstep', () => {
  it.each([
    ['a lone job at once', { backlog: 2, batch: 10 }, [1]],
    ['results once the backlog has run out', { backlog: 2, batch: 10 }, [0, 0, 0, 4, 5]],
    ['a full batch, whatever the backlog', { backlog: 2, batch: 3 }, [0, 0, 3, 3, 3, 6, 7, 8]],
  ])('hands back %s', async (_what, size, answered) => {
    const { end, answers } = await running(answered.length, size);
    for (const [n, count] of answered.entries()) expect(await end(n)).toBe(count);
    expect(answers).toEqual([...answered.keys()]);
  });

  it('gives a failure to its own caller only', async () => {
    const { end, answers } = await running(3, { backlog: 1, batch: 10 });
    await end(0);
    await end(1, Promise.reject(new Error('busy')));
    await end(2);
    expect(answers).toEqual([0, 'busy', 2]);
  });
});
