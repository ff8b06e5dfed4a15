import { existsSync } from 'node:fs';
import path from 'node:path';
import {
  DATA_FILES,
  DEFINITIONS,
  parseSetting,
  readSettingFile,
  type SettingValues,
} from '#settings';

export function parseKey(source: string, text: string): Buffer {
  return parseSetting(DEFINITIONS.masterKey, source, text) as Buffer;
}

export function keyIn(file: string): Buffer | undefined {
  return existsSync(file) ? parseKey(file, readSettingFile(file, '--data-dir')) : undefined;
}

export function keyFileIn(dataDir: string): string {
  return path.join(dataDir, DATA_FILES.masterKey);
}

/** The master key from its variable, or else from the data directory. It is never generated here. */
export function masterKeyOf({ masterKey, dataDir }: SettingValues): Buffer | undefined {
  return masterKey ?? keyIn(keyFileIn(dataDir));
}
