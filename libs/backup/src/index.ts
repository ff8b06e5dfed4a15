export { backUp, backUpTenant } from './back-up.js';
export { BackupError } from './format.js';
export { inspectTenantBackup } from './inspect-backup.js';
export { givenNewKey, replaceMasterKey, type Replacement } from './replace-master-key.js';
export { TenantRestore } from './restore-tenant.js';
export { restore, type RestoreOptions, type Summary } from './restore.js';
export { requireData, withStores } from './stores.js';
export type { Totals } from './totals.js';
export { writeBackup, writeTenantBackup } from './write-backup.js';
