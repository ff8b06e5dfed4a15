export { FairLimiter, type Limits } from './fair-limiter.js';
export { FairShares } from './fair-shares.js';
export { giveWay, holdLongWork } from './give-way.js';
export { Lockstep } from './lockstep.js';
