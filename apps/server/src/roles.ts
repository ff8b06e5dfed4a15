import type { RoleModules } from '#platform';

/** The app behind each role. A process loads only the roles that it runs. */
export const ROLE_MODULES: RoleModules = {
  directory: async () => (await import('../../directory/src/index.js')).DirectoryModule,
  sync: async () => (await import('../../sync/src/index.js')).SyncModule,
  sts: async () => (await import('../../sts/src/index.js')).StsModule,
  login: async () => (await import('../../login/src/index.js')).LoginModule,
  delivery: async () => (await import('../../delivery/src/index.js')).DeliveryModule,
};
