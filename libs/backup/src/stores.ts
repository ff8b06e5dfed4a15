import { existsSync } from 'node:fs';
import path from 'node:path';
import { systemClock } from '#domain';
import { openStores, refuseMissingStore, refuseUnfinishedRestore } from '#platform';
import { SettingsError, type SettingValues } from '#settings';
import type { DirectoryStore, Stores } from '#storage';

export type AllStores = Stores & { readonly directory: DirectoryStore };

export async function withStores<Result>(
  settings: SettingValues,
  work: (stores: AllStores) => Promise<Result>,
  { replacing = false } = {},
): Promise<Result> {
  const stores = await openStores(settings, { withDirectory: true, clock: systemClock, replacing });
  try {
    return await work(stores as AllStores);
  } finally {
    await stores.close();
  }
}

/** Opening would create empty stores in a folder that was named by mistake. */
export function requireData({ mongoUrl, dataDir }: SettingValues): void {
  const has = (name: string): boolean => existsSync(path.join(dataDir, name));
  if (mongoUrl || has('log.db') || has('keyring.db')) return;
  throw new SettingsError(`There are no stores in ${dataDir}. See --data-dir and --mongo-url.`);
}

/** As `withStores`, but it refuses stores that are missing or half restored. */
export function withWholeStores<Result>(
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
