import path from 'node:path';
import type { Readable } from 'node:stream';
import { fold, globalNameId, SYSTEM_LOG, systemClock as clock } from '#domain';
import { createLogger, refuseMissingStore, refuseUnfinishedRestore } from '#platform';
import { DATA_FILES, type SettingValues } from '#settings';
import type { DirectoryStore } from '#storage';
import { readFrom, writeTo } from './backup-files.js';
import { checkKeys } from './check-keys.js';
import { BackupError, type LogEnd } from './format.js';
import { inspectBackup, type Contents, type TenantContents } from './inspect-backup.js';
import { keyIn } from './replace-master-key.js';
import { patiently } from './patience.js';
import { restoreBackup } from './restore-backup.js';
import { restoreDelivery } from './restore-delivery.js';
import { TenantRestore } from './restore-tenant.js';
import { requireData, withStores, type AllStores } from './stores.js';
import { writeBackup, writeTenantBackup } from './write-backup.js';

export interface RestoreOptions {
  /** Restores only the tenant that has this id or verified domain in the backup. */
  readonly tenant?: string;
  /** Allows the restore to remove the tenants that are there, or the one that it restores. */
  readonly replace?: boolean;
  /** Checks the file and the master key, and restores nothing. */
  readonly check?: boolean;
  /** With `replace`, this is called once the file has passed its checks. It throws to call off. */
  readonly confirm?: (backup: Summary) => Promise<void>;
}

/** How much a backup holds. */
export interface Totals {
  readonly tenants: number;
  readonly events: number;
}

export interface Summary extends Totals {
  readonly createdAt: string;
  /** This and `domain` are there if one tenant is restored, and the others are left. */
  readonly tenantId?: string;
  readonly domain?: string;
  /** The named tokens that work once everything is restored, even if they were revoked since. */
  readonly operatorTokens?: readonly string[];
}

function keyFileOf({ dataDir }: SettingValues): string {
  return path.join(dataDir, DATA_FILES.masterKey);
}

function totalsOf(logs: readonly LogEnd[]): Totals {
  return {
    tenants: logs.filter(({ log }) => log !== SYSTEM_LOG).length,
    events: logs.reduce((sum, { position }) => sum + position, 0),
  };
}

async function tenantIdOf(store: DirectoryStore, name: string): Promise<string> {
  const found = await store.objects(SYSTEM_LOG, [fold(name), globalNameId.domain(name)]);
  for (const object of found) {
    if (object.objectType === 'tenant') return object.id;
    if (object.objectType === 'holding' && object.tenantId) return object.tenantId;
  }
  throw new BackupError(`No tenant has the id or verified domain ${name}.`);
}

function withWholeStores<Result>(
  settings: SettingValues,
  work: (stores: AllStores) => Promise<Result>,
): Promise<Result> {
  requireData(settings);
  return withStores(settings, async (stores) => {
    refuseUnfinishedRestore(await stores.keyring.list());
    await refuseMissingStore(stores, settings);
    return work(stores);
  });
}

/**
 * Backs up the stores that the settings name. The file `-` is standard output. The signing keys are
 * unsealed as a test if the master key is at hand.
 */
export async function backUp(
  file: string,
  settings: SettingValues,
): Promise<Totals & { readonly keysChecked: boolean }> {
  const masterKey = settings.masterKey ?? keyIn(keyFileOf(settings));
  const ends = await withWholeStores(settings, (stores) =>
    writeTo(file, (output) => writeBackup({ ...stores, masterKey }, output, clock)),
  );
  return { ...totalsOf(ends), keysChecked: masterKey !== undefined };
}

/** Backs up the tenant that has this id or verified domain. */
export function backUpTenant(
  file: string,
  settings: SettingValues,
  name: string,
): Promise<Totals & { readonly tenantId: string }> {
  return withWholeStores(settings, async ({ directory }) => {
    const tenantId = await tenantIdOf(directory, name);
    const ends = await writeTo(file, (output) =>
      writeTenantBackup(directory, tenantId, output, clock),
    );
    return { ...totalsOf(ends), tenantId };
  });
}

function requireMasterKey(settings: SettingValues): Buffer {
  const keyFile = keyFileOf(settings);
  const masterKey = settings.masterKey ?? keyIn(keyFile);
  if (masterKey) return masterKey;
  throw new BackupError(
    `Set TENANTRY_MASTER_KEY to the backup's master key, or copy its file to ${keyFile}.`,
  );
}

async function restoreAll(
  contents: Contents,
  open: () => Readable,
  settings: SettingValues,
  { replace = false, check, confirm }: RestoreOptions,
): Promise<Summary> {
  checkKeys(contents, requireMasterKey(settings));
  const { header, logs, operatorTokens } = contents;
  const summary = { createdAt: header.createdAt, ...totalsOf(logs), operatorTokens };
  if (check) return summary;
  if (replace) await confirm?.(summary);
  const logger = await createLogger(settings);
  await withStores(
    settings,
    (stores) => restoreBackup(contents, open, { stores, clock, logger, replace }),
    { replacing: true },
  );
  return summary;
}

async function restoreTenant(
  contents: TenantContents,
  open: () => Readable,
  settings: SettingValues,
  { replace, check, confirm }: RestoreOptions,
): Promise<Summary> {
  const { id: tenantId, domain } = contents.registration.tenant;
  const { createdAt } = contents.header;
  const summary = { createdAt, ...totalsOf([contents.log]), tenantId, domain };
  if (check) return summary;
  await withWholeStores(settings, async (stores) => {
    const restoring = new TenantRestore(stores.directory, contents, clock);
    const { exists } = await restoring.check();
    if (exists && !replace) {
      throw new BackupError(
        `The tenant ${domain} is here already. With --replace, it loses every change since ${createdAt}.`,
      );
    }
    if (exists) await confirm?.(summary);
    await restoring.run(open());
    await patiently(() => restoreDelivery(stores, tenantId));
  });
  return summary;
}

/** Checks the whole file before it changes the stores. The file `-` is standard input. */
export async function restore(
  file: string,
  settings: SettingValues,
  options: RestoreOptions,
): Promise<Summary> {
  const { tenant } = options;
  const input = await readFrom(file);
  try {
    const contents = await inspectBackup(input.open(), {
      tenant,
      seeHeader: ({ tenantId }) => void (tenant ?? tenantId ?? requireMasterKey(settings)),
    });
    return 'registration' in contents
      ? await restoreTenant(contents, input.open, settings, options)
      : await restoreAll(contents, input.open, settings, options);
  } finally {
    await input.close();
  }
}
