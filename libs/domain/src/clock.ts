/** Injected wherever time is read, so that tests can move it. */
export abstract class Clock {
  /** Milliseconds since 1970. */
  abstract now(): number;
}

export const systemClock: Clock = { now: () => Date.now() };
