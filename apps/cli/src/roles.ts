import type { RoleModules } from '#platform';

/** Where the apps are composed. */
export const ROLE_MODULES: RoleModules = {
  directory: async () => (await import('../../directory/src/directory.module.js')).DirectoryModule,
  sync: async () => (await import('../../sync/src/sync.module.js')).SyncModule,
  sts: async () => (await import('../../sts/src/sts.module.js')).StsModule,
  login: async () => (await import('../../login/src/login.module.js')).LoginModule,
};
