export {
  backUp,
  backUpTenant,
  restore,
  type RestoreOptions,
  type Summary,
  type Totals,
} from './backup-and-restore.js';
export { givenNewKey, replaceMasterKey, type Replacement } from './replace-master-key.js';
export { requireData, withStores } from './stores.js';
export { writeBackup } from './write-backup.js';
