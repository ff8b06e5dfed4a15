import { getHeapSpaceStatistics } from 'node:v8';
import { expect, it } from 'vitest';
import { limitHeapGrowth } from './heap.js';

const oldSpace = () =>
  getHeapSpaceStatistics().find(({ space_name }) => space_name === 'old_space')!.space_used_size;

it('keeps the heap near its live data, while old objects are replaced', () => {
  limitHeapGrowth();
  // 128 MiB, so that each object outlives the young generation.
  const [count, doubles] = [4_096, 4_096];
  const live = new Array<number[]>(count);
  const replaceAll = () => {
    let peak = 0;
    for (let index = 0; index < count; index++) {
      live[index] = new Array(doubles).fill(0.5);
      if (index % 64 === 0) peak = Math.max(peak, oldSpace());
    }
    return peak;
  };
  // V8 sets its first limits by other rules.
  for (let round = 0; round < 8; round++) replaceAll();
  const peak = Math.max(...Array.from({ length: 8 }, replaceAll));
  // Left to itself, V8 passes 4.
  expect(peak / (count * doubles * 8)).toBeLessThan(3.5);
});
