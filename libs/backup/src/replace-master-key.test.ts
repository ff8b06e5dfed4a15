import { randomBytes } from 'node:crypto';
import { mkdtempSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { systemClock } from '#domain';
import { Keyring, WrongMasterKeyError } from '#secrets';
import { openSqliteStores } from '#storage';
import { keyIn } from './master-key.js';
import { givenNewKey, replaceMasterKey } from './replace-master-key.js';

/** A data directory that keeps its own key, as `tenantry serve` leaves one. */
async function sealedData() {
  const dataDir = mkdtempSync(path.join(tmpdir(), 'tenantry-key-'));
  const stores = await openSqliteStores({ dataDir, withDirectory: false, clock: systemClock });
  onTestFinished(() => stores.close().then(() => rmSync(dataDir, { recursive: true })));
  const [store, oldKey, file] = [stores.keyring, randomBytes(32), path.join(dataDir, 'master.key')];
  writeFileSync(file, oldKey.toString('base64'));
  const digest = (await Keyring.open(store, oldKey)).digest('test', 'text');
  const replace = (given?: Buffer, settings = {}) =>
    replaceMasterKey(store, { dataDir, masterKey: undefined, ...settings }, given);
  const expectOnly = async (key: Buffer) => {
    const keys = await store.list();
    expect(Keyring.from(keys, key).digest('test', 'text')).toEqual(digest);
    expect(() => Keyring.from(keys, oldKey)).toThrow(WrongMasterKeyError);
    expect(readdirSync(dataDir)).not.toContain('master.key.new');
  };
  return { store, oldKey, file, replace, expectOnly };
}

test('a key that is kept in the data directory is replaced there', async () => {
  const { file, replace, expectOnly } = await sealedData();
  expect(await replace()).toEqual({ file, resumed: false });
  await expectOnly(keyIn(file)!);
  expect(statSync(file).mode & 0o777).toBe(0o600);
});

test.each([false, true])('a run that dies is finished by the next (stored: %s)', async (stored) => {
  const { store, file, replace, expectOnly } = await sealedData();
  const write = store.replace.bind(store);
  vi.spyOn(store, 'replace').mockImplementationOnce(async (keys) => {
    if (stored) await write(keys);
    throw new Error('Killed.');
  });
  await expect(replace()).rejects.toThrow('Killed.');
  expect(await replace()).toEqual({ file, resumed: stored });
  await expectOnly(keyIn(file)!);
});

test('a key from a variable needs the new one given, and may be repeated', async () => {
  const { oldKey, file, replace, expectOnly } = await sealedData();
  rmSync(file);
  const [settings, newKey] = [{ masterKey: oldKey }, randomBytes(32)];
  await expect(replace(undefined, settings)).rejects.toThrow(/TENANTRY_NEW_MASTER_KEY/);
  await expect(replace(oldKey, settings)).rejects.toThrow(/the key that is in use/);
  await expect(replace(newKey, { masterKey: randomBytes(32) })).rejects.toThrow(
    WrongMasterKeyError,
  );
  expect(await replace(newKey, settings)).toEqual({ file: undefined, resumed: false });
  expect(await replace(newKey, settings)).toEqual({ file: undefined, resumed: true });
  await expectOnly(newKey);
});

test.each(['', 'too-short'])('%j is no key, and is not shown', (text) => {
  expect(() => givenNewKey({ TENANTRY_NEW_MASTER_KEY: text })).toThrow(
    /^TENANTRY_NEW_MASTER_KEY: the value is not valid/,
  );
});
