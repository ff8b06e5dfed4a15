import type { FeedLink } from '#storage';
import type { FeedContext, Plan } from '../engine/kind.js';

// A request that timed out may still be carried out after its retry, and could then enable a user
// who has been disabled since. So an object whose delivery is a repeat is compared once more later.

const PREFIX = '~recheck:';
const AFTER_MS = 60_000;
const AT_ONCE = 1000;

interface Recheck {
  readonly at: number;
  readonly phase: number;
  /** The time of the wake that listed it. That wake is repeated if its plan was never stored. */
  readonly listedBy?: number;
}

export async function noteRecheck(
  context: FeedContext,
  id: string,
  phase: number,
  now: number,
): Promise<Plan> {
  const at = now + AFTER_MS;
  await context.links.write([{ key: PREFIX + id, value: { at, phase } }]);
  const { wakeAt = at } = context.state;
  return { wakeAt: Math.min(at, wakeAt) };
}

export async function dueRechecks(context: FeedContext, now: number): Promise<Plan> {
  const rows = (await context.links.page(PREFIX, AT_ONCE)).filter(({ key }) =>
    key.startsWith(PREFIX),
  );
  const recheckIn = ({ value }: FeedLink): Recheck => value as Recheck;
  const { wakeAt: listedBy } = context.state;
  const isDone = (row: FeedLink): boolean => (recheckIn(row).listedBy ?? listedBy) !== listedBy;
  const due = rows.filter((row) => !isDone(row) && recheckIn(row).at <= now);
  await context.links.write(
    due.map((row) => ({ key: row.key, value: { ...recheckIn(row), listedBy } })),
    rows.filter(isDone).map(({ key }) => key),
  );
  return {
    work: due.map((row) => ({
      objectId: row.key.slice(PREFIX.length),
      phase: recheckIn(row).phase,
    })),
    // It wakes once more than it must, for a row that was written during this call.
    wakeAt: rows.length > 0 ? now + (rows.length === AT_ONCE ? 1000 : AFTER_MS / 4) : undefined,
  };
}
