import type { Checkpoint, Parking } from '#storage';
import type { Failure } from './projector.js';

const LONGEST_RETRY_MS = 60_000;

/** Stops a log at an event that failed, and backs off further with each attempt. */
export function park(before: Parking | undefined, { event, error }: Failure, now: number): Parking {
  const attempts = (before?.attempts ?? 0) + 1;
  const retryAt = now + Math.min(500 * 2 ** attempts, LONGEST_RETRY_MS);
  return { since: before?.since ?? now, position: event.position, error, attempts, retryAt };
}

/** The checkpoint's next version, waking when the inbox, a retry or its housekeeping needs it. */
export function nextVersion(checkpoint: Checkpoint, inboxReadyAt: number): Checkpoint {
  const { parked, rebuild, retired, version } = checkpoint;
  const wakeAt = Math.min(
    parked?.retryAt ?? inboxReadyAt,
    rebuild ? (rebuild.leaseUntil ?? 0) : Infinity,
    ...retired.map(({ dropAt }) => dropAt),
  );
  return { ...checkpoint, version: version + 1, wakeAt: wakeAt === Infinity ? undefined : wakeAt };
}

/** Long enough for a sign-in that is reading the old rows to finish. */
const RETIREMENT_MS = 3_000;

/** Adds a generation to those that are to be dropped. */
export function retire(
  checkpoint: Checkpoint,
  generation: string,
  now: number,
): Checkpoint['retired'] {
  return [...checkpoint.retired, { generation, dropAt: now + RETIREMENT_MS }];
}
