export * from './gauges.js';
export * from './lag.js';
export * from './overall-lag.js';
