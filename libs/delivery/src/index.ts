export * from './feed-control.js';
