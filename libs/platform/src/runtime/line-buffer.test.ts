import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { LineBuffer } from './line-buffer.js';

it("writes a turn's lines together, in order, and holds back only so much", async () => {
  const writes: string[] = [];
  const buffer = new LineBuffer({ write: (text) => void writes.push(text) });
  buffer.write('a\n');
  buffer.write('b\n');
  await nextTurn();
  expect(writes).toEqual(['a\nb\n']);

  const long = `${'c'.repeat(20_000)}\n`;
  buffer.write(long);
  buffer.write('d\n');
  expect(writes).toEqual(['a\nb\n', long]);
  await nextTurn();
  expect(writes).toEqual(['a\nb\n', long, 'd\n']);
});
