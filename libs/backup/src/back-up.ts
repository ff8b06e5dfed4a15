import { fold, globalNameId, SYSTEM_LOG, systemClock as clock } from '#domain';
import type { SettingValues } from '#settings';
import type { DirectoryStore } from '#storage';
import { writeTo } from './backup-files.js';
import { BackupError } from './format.js';
import { masterKeyOf } from './master-key.js';
import { withWholeStores } from './stores.js';
import { totalsOf, type Totals } from './totals.js';
import { writeBackup, writeTenantBackup } from './write-backup.js';

async function tenantIdOf(store: DirectoryStore, name: string): Promise<string> {
  const found = await store.objects(SYSTEM_LOG, [fold(name), globalNameId.domain(name)]);
  for (const object of found) {
    if (object.objectType === 'tenant') return object.id;
    if (object.objectType === 'holding' && object.tenantId) return object.tenantId;
  }
  throw new BackupError(`No tenant has the id or verified domain ${name}.`);
}

/**
 * Backs up the stores that the settings name. The file `-` is standard output. The signing keys are
 * unsealed as a test if the master key is at hand.
 */
export async function backUp(
  file: string,
  settings: SettingValues,
): Promise<Totals & { readonly keysChecked: boolean }> {
  const masterKey = masterKeyOf(settings);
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
