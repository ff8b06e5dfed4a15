import { randomBytes } from 'node:crypto';
import { rmSync } from 'node:fs';
import {
  createPrivateFile,
  readSettingFile,
  SettingsError,
  writePrivateFile,
  type SettingValues,
} from '#settings';
import { refuseUnfinishedRestore } from '#platform';
import { Keyring, WrongMasterKeyError, type KeyringStore, type WrappedKey } from '#secrets';
import { keyFileIn, keyIn, parseKey } from './master-key.js';

const VARIABLE = 'TENANTRY_NEW_MASTER_KEY';

export interface Replacement {
  /** Where the new key is, unless only the operator has it. */
  readonly file: string | undefined;
  /** The data was under the new key already, after a run that was interrupted or repeated. */
  readonly resumed: boolean;
}

export function givenNewKey(variables: NodeJS.ProcessEnv): Buffer | undefined {
  const fileVariable = `${VARIABLE}_FILE`;
  const { [VARIABLE]: text, [fileVariable]: file } = variables;
  if (text && file) throw new SettingsError(`Set ${VARIABLE} or ${fileVariable}, not both.`);
  if (file) return parseKey(fileVariable, readSettingFile(file, fileVariable));
  return text === undefined ? undefined : parseKey(VARIABLE, text);
}

function opens(keys: readonly WrappedKey[], masterKey: Buffer): boolean {
  try {
    Keyring.from(keys, masterKey);
    return true;
  } catch (error) {
    if (error instanceof WrongMasterKeyError) return false;
    throw error;
  }
}

const textOf = (key: Buffer): string => `${key.toString('base64')}\n`;

/**
 * Wraps the data keys anew. A key bound for `master.key` goes first to `master.key.new`, so that
 * whenever this stops, one of the two files opens the data, and running it again finishes the job.
 */
export async function replaceMasterKey(
  store: KeyringStore,
  { dataDir, masterKey }: Pick<SettingValues, 'dataDir' | 'masterKey'>,
  given: Buffer | undefined,
): Promise<Replacement> {
  const file = keyFileIn(dataDir);
  const pendingFile = `${file}.new`;
  const keys = await store.list();
  refuseUnfinishedRestore(keys);
  if (keys.length === 0) throw new SettingsError('No data is sealed here, so there is no key.');
  const install = (key: Buffer): string => {
    writePrivateFile(file, textOf(key));
    rmSync(pendingFile, { force: true });
    return file;
  };

  const pending = keyIn(pendingFile);
  if (pending && opens(keys, pending)) {
    if (!given || given.equals(pending)) return { file: install(pending), resumed: true };
    install(pending);
  }
  const filed = keyIn(file);
  const current = masterKey ?? filed;
  if (!current) throw new SettingsError(`Set TENANTRY_MASTER_KEY: there is no ${file}.`);
  if (given?.equals(current) && opens(keys, given)) {
    throw new SettingsError(`${VARIABLE} is the key that is in use.`);
  }
  if (given && opens(keys, given)) return { file: undefined, resumed: true };
  const keyring = Keyring.from(keys, current);

  const keptInFile = filed?.equals(current) ?? false;
  if (!keptInFile && given) {
    await store.replace(keyring.wrappedBy(given));
    return { file: undefined, resumed: false };
  }
  // A key that is kept apart must not end up beside the data, where no start would look for it.
  if (!keptInFile) {
    throw new SettingsError(`The key is not kept in ${file}, so give the new one in ${VARIABLE}.`);
  }
  if (given) writePrivateFile(pendingFile, textOf(given));
  else createPrivateFile(pendingFile, textOf(randomBytes(32)));
  const next = parseKey(pendingFile, readSettingFile(pendingFile, '--data-dir'));
  await store.replace(keyring.wrappedBy(next));
  return { file: install(next), resumed: false };
}
