import type { Readable } from 'node:stream';
import { systemClock as clock } from '#domain';
import { createLogger } from '#platform';
import type { SettingValues } from '#settings';
import { readFrom } from './backup-files.js';
import { checkKeys } from './check-keys.js';
import { BackupError } from './format.js';
import { inspectBackup, type Contents, type TenantContents } from './inspect-backup.js';
import { keyFileIn, masterKeyOf } from './master-key.js';
import { patiently } from './patience.js';
import { restoreBackup } from './restore-backup.js';
import { restoreDelivery } from './restore-delivery.js';
import { TenantRestore } from './restore-tenant.js';
import { withStores, withWholeStores } from './stores.js';
import { totalsOf, type Totals } from './totals.js';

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

export interface Summary extends Totals {
  readonly createdAt: string;
  /** This and `domain` are there if one tenant is restored, and the others are left. */
  readonly tenantId?: string;
  readonly domain?: string;
  /** The named tokens that work once everything is restored, even if they were revoked since. */
  readonly operatorTokens?: readonly string[];
}

function requireMasterKey(settings: SettingValues): Buffer {
  const masterKey = masterKeyOf(settings);
  if (masterKey) return masterKey;
  throw new BackupError(
    `Set TENANTRY_MASTER_KEY to the backup's master key, or copy its file to ${keyFileIn(settings.dataDir)}.`,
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
      seeHeader: ({ tenantId }) => {
        const isWhole = tenant === undefined && tenantId === undefined;
        if (isWhole) requireMasterKey(settings);
      },
    });
    return 'registration' in contents
      ? await restoreTenant(contents, input.open, settings, options)
      : await restoreAll(contents, input.open, settings, options);
  } finally {
    await input.close();
  }
}
