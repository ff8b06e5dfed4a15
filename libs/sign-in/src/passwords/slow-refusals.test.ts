import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { SlowRefusals } from './slow-refusals.js';

it('holds refusals in a quarter of the places for requests, and frees those again', async () => {
  const refusals = new SlowRefusals({ maxRequests: 8 });
  for (let round = 0; round < 2; round++) {
    const answered: number[] = [];
    const all = [0, 1, 2, 3].map((each) => refusals.pause().then(() => answered.push(each)));
    await nextTurn();
    expect(answered).toEqual([2, 3]);
    await Promise.all(all);
  }
});
