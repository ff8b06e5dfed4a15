import { setImmediate as nextTurn } from 'node:timers/promises';
import { pino } from 'pino';
import { expect, it } from 'vitest';
import { LineBuffer } from './line-buffer.js';

function logging() {
  const writes: string[][] = [];
  const messagesIn = (text: string) =>
    text.split(/(?<=\n)/).map((line) => JSON.parse(line).msg as string);
  const buffer = new LineBuffer({ write: (text) => void writes.push(messagesIn(text)) });
  return { writes, logger: pino({ formatters: { level: (level) => ({ level }) } }, buffer) };
}

it("writes a turn's routine lines together, in order", async () => {
  const { writes, logger } = logging();
  logger.info('a');
  logger.info('b');
  await nextTurn();
  expect(writes).toEqual([['a', 'b']]);
});

it('holds back no warning or error, and only so much else', () => {
  const { writes, logger } = logging();
  logger.info('a');
  logger.warn('b');
  logger.error('c');
  logger.info({ filler: 'x'.repeat(20_000) }, 'd');
  expect(writes).toEqual([['a', 'b'], ['c'], ['d']]);
});
