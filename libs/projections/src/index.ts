export * from './project.js';
export * from './rows.js';
