import { existsSync } from 'node:fs';
import path from 'node:path';
import type { Command } from 'commander';
import {
  DATA_FILES,
  readSettings,
  settingOptions,
  type Flags,
  type SettingValues,
} from '#settings';
import { asUsage, UsageError } from '#terminal';
import { SCOPES, warnOfNeedless, withScope, type Scope } from '../invocation/scopes.js';

/** For a command that opens the stores itself, and so needs no running server. */
export function withStoreFlags(command: Command, scope: Scope = SCOPES.stores): Command {
  for (const option of settingOptions(['mongoUrl', 'namespace'])) command.addOption(option);
  return withScope(command, scope);
}

/** Refuses a flag for one kind of store when the command would work on the other kind. */
export function storeSettings(flags: Flags): SettingValues {
  const settings = asUsage(() => readSettings(flags, { ...process.env, TENANTRY_URL: undefined }));
  const { mongoUrl, dataDir } = settings;
  if (!mongoUrl && flags.namespace !== undefined) {
    throw new UsageError('--namespace needs --mongo-url too.');
  }
  if (!mongoUrl || flags.dataDir === undefined) return settings;
  if (flags.mongoUrl === undefined && existsSync(path.join(dataDir, 'log.db'))) {
    throw new UsageError(
      `--data-dir names the stores in ${dataDir}, but TENANTRY_MONGO_URL names others. Unset it, or leave the flag out.`,
    );
  }
  if (!existsSync(path.join(dataDir, DATA_FILES.masterKey))) {
    warnOfNeedless('dataDir', 'the stores are in MongoDB');
  }
  return settings;
}
