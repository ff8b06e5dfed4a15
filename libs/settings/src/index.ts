export * from './data-dir.js';
export * from './definitions.js';
export * from './settings.js';
export { ROLE_NAMES, type RoleName } from './values.js';
export type { MailSender, SmtpServer } from './mail-values.js';
