export * from './entries.js';
export * from './feed-control.js';
export * from './feed-creation.js';
export * from './feed-status.js';
export * from './gauges.js';
export * from './subscription-end.js';
