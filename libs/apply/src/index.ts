export { createFromEntry } from './create-from-entry.js';
export { problemsInExport } from './export/check-export.js';
export { exportTenant } from './export/export-tenant.js';
export { FATES } from './export/kinds.js';
export { planFile } from './plan.js';
export { readDirectoryFile, type FileOptions } from './read-file.js';
export { flushTenants, runSteps, waitForTenants, type OnDone } from './run.js';
export { SecretsFile } from './secrets-file.js';
export type { Secret } from './steps.js';
