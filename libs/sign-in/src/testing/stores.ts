import { onTestFinished } from 'vitest';
import { readSettings, type Logger, type Settings } from '#platform';
import { Keyring } from '#secrets';
import { sqliteBackend } from '../../../storage/src/testing/sqlite-backend.js';

/** Real SQLite stores for one test, with a clock that it moves by setting `time`. */
export async function openTestStores(flags: Record<string, string> = {}) {
  const clock = { time: Date.parse('2030-01-01'), now: () => clock.time };
  const backend = sqliteBackend();
  const stores = await backend.open(clock);
  onTestFinished(async () => {
    await stores.close();
    await backend.remove();
  });
  const logged: object[] = [];
  const keep = (fields: object) => void logged.push(fields);
  const logger: Logger = { debug: keep, info: keep, warn: keep, error: keep };
  const keyring = await Keyring.open(stores.keyring, Buffer.alloc(32, 1));
  return { stores, clock, keyring, logger, logged, settings: readSettings(flags, {}) as Settings };
}
