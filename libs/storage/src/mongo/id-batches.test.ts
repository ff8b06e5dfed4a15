import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { IdBatches } from './id-batches.js';

function batches() {
  const queries: { ids: string[]; answer: (found: { _id: string }[] | Promise<never>) => void }[] =
    [];
  const reader = new IdBatches<{ _id: string }>(
    (ids) => new Promise((answer) => queries.push({ ids, answer })),
  );
  return { reader, queries };
}

it('shares a query within a turn, and never one that has been sent', async () => {
  const { reader, queries } = batches();
  const early = Promise.all(['a', 'b', 'a', '\ud800'].map((id) => reader.get(id)));
  await nextTurn();
  const late = reader.get('a');
  await nextTurn();
  expect(queries.map(({ ids }) => ids)).toEqual([['a', 'b', '\ufffd'], ['a']]);

  queries[0]!.answer([{ _id: 'a' }, { _id: '\ufffd' }]);
  expect(await early).toEqual([{ _id: 'a' }, undefined, { _id: 'a' }, { _id: '\ufffd' }]);
  queries[1]!.answer(Promise.reject(new Error('down')));
  await expect(late).rejects.toThrow('down');
});

it('splits long ids over several queries', async () => {
  const { reader, queries } = batches();
  for (const letter of 'abc') void reader.get(letter.repeat(600_000));
  await nextTurn();
  expect(queries.map(({ ids }) => ids.length)).toEqual([2, 1]);
});
