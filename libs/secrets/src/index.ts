export { clientSecretBinding } from './client-secrets.js';
export * from './certificates.js';
export * from './keyring.js';
export * from './keyring-store.js';
export * from './passwords.js';
export * from './random-secrets.js';
export * from './signing-keys.js';
export * from './token-signing-keys.js';
export * from './one-time-codes.js';
