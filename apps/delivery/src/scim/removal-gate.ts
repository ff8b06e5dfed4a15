import { awaitsRemoval, subjectsOf, type Run, type Subject } from '#provisioning';
import type { DeliveryStore, FeedLink } from '#storage';
import { latestOf } from '../engine/backlog.js';
import type { Delivery, FeedContext } from '../engine/kind.js';

const TALLY_KEY = '~removals';
const WINDOW_MS = 3_600_000;
const LOOKS_AHEAD = 5000;
const AT_ONCE = 500;

interface Tally {
  readonly since: number;
  /** How many removals have been let through since then. */
  readonly count: number;
  /** How many more were waiting at the last look ahead. */
  readonly foreseen: number;
}

export interface RemovalRequest {
  readonly run: Run;
  readonly context: FeedContext;
  readonly store: DeliveryStore;
  readonly delivery: Delivery;
  readonly subject: Subject;
  readonly now: number;
}

const approves = ({ state }: FeedContext, changedAt: number): boolean =>
  changedAt <= (state.approvedAt ?? -1);

/** Counts the other removals that wait unapproved, so that a job stops before the first of many. */
async function othersWaiting({ run, context, store, subject }: RemovalRequest): Promise<number> {
  const { tenantId, feedId } = context;
  const entries = await store.queue(
    { tenantId, feedId },
    [0, Number.MAX_SAFE_INTEGER],
    LOOKS_AHEAD,
  );
  const unapproved = entries.filter((entry) => !approves(context, latestOf(entry)));
  const ids = [...new Set(unapproved.map(({ objectId }) => objectId))].filter(
    (id) => id !== subject.id,
  );
  let count = 0;
  for (let at = 0; at < ids.length; at += AT_ONCE) {
    const linked = await run.links.ofEach(ids.slice(at, at + AT_ONCE));
    const subjects = await subjectsOf(run, [...linked.keys()]);
    count += subjects.filter((each) => awaitsRemoval(run, each)).length;
  }
  return count;
}

/**
 * Counts one removal against the job's limit. It returns the row to store before the removal is
 * made, or else why the job must stop. Calls for one job must not overlap.
 */
export async function countRemoval(request: RemovalRequest): Promise<FeedLink | string> {
  const { run, context, now } = request;
  // Looking ahead is costly, and each of the deliveries that were under way would repeat it.
  if (context.state.hold) return context.state.hold.reason;
  const stored = (await context.links.get(TALLY_KEY))?.value as Tally | undefined;
  const isCurrent =
    stored && stored.since > Math.max(now - WINDOW_MS, context.state.approvedAt ?? 0);
  const { since, count, foreseen } = isCurrent ? stored : { since: now, count: 0, foreseen: 0 };
  const waiting = foreseen > 0 ? foreseen : 1 + (await othersWaiting(request));
  if (count + waiting > run.removalLimit) {
    return `The job would disable or delete at least ${count + waiting} accounts and groups within an hour, and its limit is ${run.removalLimit}. It sends nothing meanwhile, so provision on demand anyone who must be disabled now. Look at its preview. Then approve the removals, or undo their cause and restart it.`;
  }
  return { key: TALLY_KEY, value: { since, count: count + 1, foreseen: waiting - 1 } };
}

/** An administrator has asked for this one, or has approved all that was due at the time. */
export function isApproved({ context, delivery }: RemovalRequest): boolean {
  return delivery.onDemand || approves(context, delivery.latest);
}
