export * from './gauges.js';
export * from './lag-history.js';
export * from './lag-samples.js';
export * from './lag.js';
export * from './liveness.js';
export * from './overall-lag.js';
