import { expect, test } from 'vitest';
import { withoutRepeats } from './channel-logger.js';
import { recordingLogger } from './testing/channel-probes.js';

test('a repeated warning is counted, and logged again after 30 s', () => {
  let now = 0;
  const output = recordingLogger();
  const logger = withoutRepeats(output, () => now);
  for (; now <= 30_000; now += 1_000) logger.warn({ now }, 'down');
  logger.error({}, 'another fault');
  expect(output.lines).toEqual([
    { level: 'warn', fields: { now: 0 }, message: 'down' },
    { level: 'warn', fields: { now: 30_000, repeats: 29 }, message: 'down' },
    { level: 'error', fields: {}, message: 'another fault' },
  ]);
});
