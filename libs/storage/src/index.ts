export * from './contracts/directory-store.js';
export * from './contracts/errors.js';
export * from './contracts/expiring-store.js';
export * from './contracts/sign-in-log.js';
export * from './contracts/stores.js';
export * from './contracts/sync-store.js';
export * from './contracts/checkpoint.js';
export { openSqliteStores, type SqliteOptions } from './sqlite/open.js';
export { openMongoStores, type MongoOptions } from './mongo/open.js';
