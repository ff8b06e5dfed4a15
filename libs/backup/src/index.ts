export {
  backUp,
  backUpTenant,
  restore,
  type RestoreOptions,
  type Summary,
  type Totals,
} from './backup-and-restore.js';
export { BackupError } from './format.js';
export { inspectTenantBackup } from './inspect-backup.js';
export { givenNewKey, replaceMasterKey, type Replacement } from './replace-master-key.js';
export { TenantRestore } from './restore-tenant.js';
export { requireData, withStores } from './stores.js';
export { writeBackup, writeTenantBackup } from './write-backup.js';
