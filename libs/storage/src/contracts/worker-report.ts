import { isInFuture, SYSTEM_LOG } from '#domain';

/** What a SYNC worker stores after each sweep, from which sign-in tells whether it is stale. */
export interface WorkerReport {
  readonly id: string;
  readonly lastSeenAt: number;
  /** When the worker's last sweep began. It has dealt with all that the logs held then. */
  readonly currentAt?: number;
  /** The logs that `currentAt` leaves out, each with the time when it was last current, or 0. */
  readonly behind?: Readonly<Record<string, number>>;
  /** Why the worker's channel is not working, if it is not. */
  readonly channelFault?: string;
}

/** When any worker last found this log current, or 0 if none has. */
export function logCurrentAt(workers: readonly WorkerReport[], log: string): number {
  return Math.max(0, ...workers.map(({ currentAt = 0, behind }) => behind?.[log] ?? currentAt));
}

/**
 * When every log was last known to be current, or 0 if that has never been so. Given the time, it
 * leaves out the reports that are dated in the future.
 */
export function allCurrentAt(reports: readonly WorkerReport[], now = Infinity): number {
  const workers = reports.filter(({ lastSeenAt }) => !isInFuture(lastSeenAt, now));
  const behind = workers.flatMap((worker) => Object.keys(worker.behind ?? {}));
  return Math.min(...[SYSTEM_LOG, ...behind].map((log) => logCurrentAt(workers, log)));
}
