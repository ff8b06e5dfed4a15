import { setTimeout as sleep } from 'node:timers/promises';
import type { LogStatusResponse } from '#schema';
import { clearStatus, Failure, formatDuration, plural, showStatus } from '#terminal';
import type { Connection } from '../connection/connection.js';
import { obstacleOf, tenantStatus, until } from './sync-status.js';

const POLL_MS = 250;
/** How long SYNC may stand still past a due time, where no timeout was given. */
const PATIENCE_MS = 60_000;

/** How things stand while the wait is not over. */
export interface Progress {
  readonly what: string;
  /** Negative once it is past. */
  readonly dueInMs: number;
  readonly obstacle?: string | undefined;
  /** Changes whenever SYNC gets further. */
  readonly mark?: number;
}

export interface WaitOptions {
  readonly timeout?: number;
  /** For several waits that share one timeout. */
  readonly startedAt?: number;
  /** Standard error is a log, which takes no progress. */
  readonly quiet?: boolean;
  readonly signal?: AbortSignal;
}

export function describe({ what, dueInMs, obstacle }: Progress): string {
  if (obstacle) return `${what}. ${obstacle}`;
  return `${what}, due ${dueInMs > 0 ? `in ${formatDuration(dueInMs)}` : 'now'}.`;
}

/** Shows the progress on standard error until there is none left to make. */
export async function waitFor(
  look: () => Promise<Progress | undefined>,
  { timeout, quiet, signal, startedAt = performance.now() }: WaitOptions,
): Promise<void> {
  let [movedAt, mark]: [number, number | undefined] = [performance.now(), undefined];
  for (let progress = await look(); progress; progress = await look()) {
    if (signal?.aborted) throw new Failure('Stopped waiting. The change is stored.');
    const now = performance.now();
    if (progress.mark !== mark || (progress.dueInMs > 0 && !progress.obstacle)) movedAt = now;
    mark = progress.mark;
    if (timeout === undefined ? now - movedAt > PATIENCE_MS : now - startedAt >= timeout) {
      const waited = formatDuration(timeout ?? now - startedAt);
      throw new Failure(`Gave up after ${waited}. ${describe(progress)}`);
    }
    // Without a terminal, only a new obstacle is worth a new line.
    if (!quiet)
      showStatus(describe(progress), progress.obstacle?.replace(/\d\w*| /g, '') ?? 'on schedule');
    await sleep(POLL_MS);
  }
  clearStatus();
}

function progressOf(status: LogStatusResponse, name: string): Progress {
  const { pending, rebuilding, waiting } = status;
  if (status.removingGroups > 0) {
    const what = `Removing former members from ${plural(status.removingGroups, 'dynamic group')} of ${name}`;
    return { what, dueInMs: 0, obstacle: obstacleOf(status), mark: status.head };
  }
  const dueInMs = Math.max(0, ...waiting.map(({ dueAt }) => until(dueAt, status)));
  const events = plural(pending, 'event');
  const what = rebuilding ? `Rebuilding ${name}` : `Waiting for SYNC to apply ${events} of ${name}`;
  // A rebuild reports no position, so a worker that is still heard from counts as progress.
  const mark =
    rebuilding && !status.parked ? Date.parse(status.workerSeenAt ?? '') || 0 : status.applied;
  return { what, dueInMs, obstacle: obstacleOf(status), mark };
}

/** Until the log is applied `through` a position: by default its head once no rule is removing members. */
export async function waitForTenant(
  connection: Connection,
  tenant: string,
  options: WaitOptions,
  through?: number,
): Promise<LogStatusResponse> {
  let status = await tenantStatus(connection, tenant);
  let target = through;
  const isOver = (): boolean => {
    if (!status.removingGroups) target ??= status.head;
    return target !== undefined && status.applied >= target && !status.rebuilding;
  };
  if (isOver()) return status;
  await waitFor(async () => {
    status = await tenantStatus(connection, tenant);
    return isOver() ? undefined : progressOf(status, tenant);
  }, options);
  return status;
}
