export type { ChannelLogger } from './channel-logger.js';
export * from './event-channel.js';
export { InProcessChannel, type InProcessChannelOptions } from './in-process-channel.js';
