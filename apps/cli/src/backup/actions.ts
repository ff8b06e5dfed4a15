import path from 'node:path';
import { SYSTEM_LOG, systemClock as clock } from '#domain';
import { createLogger } from '#platform';
import { DATA_FILES, type SettingValues } from '#settings';
import { keyIn } from '../master-key/replace-master-key.js';
import { note, report, type OutputOptions } from '../terminal/output.js';
import { readFrom, writeTo } from './backup-files.js';
import { BackupError, type LogEnd } from './format.js';
import { inspectBackup } from './inspect-backup.js';
import { checkMasterKey, restoreBackup } from './restore-backup.js';
import { requireData, withStores } from './stores.js';
import { writeBackup } from './write-backup.js';

export interface RestoreOptions extends OutputOptions {
  readonly replace?: boolean;
  readonly check?: boolean;
}

interface Totals {
  readonly tenants: number;
  readonly events: number;
}

function totalsOf(logs: readonly LogEnd[]): Totals {
  return {
    tenants: logs.filter(({ log }) => log !== SYSTEM_LOG).length,
    events: logs.reduce((sum, { position }) => sum + position, 0),
  };
}

function inWords({ tenants, events }: Totals): string {
  return `${tenants} ${tenants === 1 ? 'tenant' : 'tenants'} and ${events} events`;
}

export async function backUp(
  file: string,
  settings: SettingValues,
  options: OutputOptions,
): Promise<void> {
  requireData(settings);
  const totals = totalsOf(
    await withStores(settings, (stores) =>
      writeTo(file, (output) => writeBackup(stores, output, clock)),
    ),
  );
  const text = `Backed up ${inWords(totals)}. A restore needs the master key, which is not in it.`;
  if (file === '-') note(text);
  else report(options, { file, ...totals }, () => text);
}

export async function restore(
  file: string,
  settings: SettingValues,
  { replace = false, check = false, ...options }: RestoreOptions,
): Promise<void> {
  const keyFile = path.join(settings.dataDir, DATA_FILES.masterKey);
  const masterKey = settings.masterKey ?? keyIn(keyFile);
  if (!masterKey) {
    throw new BackupError(
      `Set TENANTRY_MASTER_KEY to the backup's master key, or copy its file to ${keyFile}.`,
    );
  }
  const input = await readFrom(file);
  try {
    const contents = await inspectBackup(input.open());
    checkMasterKey(contents, masterKey);
    if (!check) {
      const logger = await createLogger(settings);
      await withStores(settings, (stores) =>
        restoreBackup(contents, input.open, { stores, clock, logger, replace }),
      );
    }
    const { createdAt } = contents.header;
    const totals = totalsOf(contents.logs);
    const what = `${inWords(totals)}, as of ${createdAt}`;
    report(options, { restored: !check, createdAt, ...totals }, () =>
      check ? `The backup is whole: ${what}.` : `Restored ${what}. Start with the same master key.`,
    );
  } finally {
    await input.close();
  }
}
