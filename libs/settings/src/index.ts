export * from './data-dir.js';
export * from './definitions.js';
export * from './settings.js';
export { isLoopback, ROLE_NAMES, type RoleName } from './values.js';
