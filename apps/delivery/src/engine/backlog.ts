import { randomUUID } from 'node:crypto';
import { entryKeyOf } from '#delivery';
import type { PendingEntry, Scan, Work } from '#storage';
import type { Draft } from './draft.js';
import { CYCLE, type Plan } from './kind.js';
import { rankOf, type Origin } from './ranks.js';

/** One call of a kind's `send` that has not been settled yet. */
export interface Flight {
  readonly entry: PendingEntry;
  /** The request that asked for it. Its entry is then not a stored one. */
  readonly requestId?: string;
  /** The changes to its entry that have arrived since it began, which it has not sent. */
  arrived?: PendingEntry;
  /** Its object was purged meanwhile, so whatever it stores of the person must go too. */
  isPurged?: boolean;
  /** The feed was held meanwhile, so a hold that it asks for may have been answered already. */
  isOvertaken?: boolean;
}

export interface Cause {
  readonly origin: Origin;
  /** When the change was made. */
  readonly since: number;
  /** When the last change was made, if there are several. */
  readonly latest?: number;
}

export function latestOf({ since, latest = since }: Omit<Cause, 'origin'>): number {
  return latest;
}

export function entryOf(work: Work, { origin, since, latest }: Cause): PendingEntry {
  const { objectId, phase = 0, payload } = work;
  const place = { rank: rankOf(origin, phase), dueAt: since };
  return { key: entryKeyOf(work), objectId, phase, payload, since, latest, failures: 0, ...place };
}

/** A new change may be a revocation, so it does not wait for the backoff of an earlier one. */
function merged(older: PendingEntry | undefined, newer: PendingEntry): PendingEntry {
  if (!older) return newer;
  const since = Math.min(older.since, newer.since);
  const latest = Math.max(latestOf(older), latestOf(newer));
  const rank = Math.min(older.rank, newer.rank);
  return { ...older, payload: newer.payload, since, latest, dueAt: since, rank };
}

function addScan(draft: Draft, { name, input }: Scan, cause: Cause, now: number): void {
  const { scans } = draft.state;
  const running = scans.find((scan) => scan.name === name);
  const others = scans.filter((scan) => scan !== running);
  const times = { since: running?.since ?? cause.since, latest: latestOf(cause) };
  draft.update({ scans: [...others, { name, input, ...times }] });
  if (name !== CYCLE) return;
  draft.update({ cycle: { id: randomUUID(), startedAt: now, sent: 0, skipped: 0, failed: 0 } });
}

/** What one feed has to send, and what it is sending. It changes only within the feed's ledger. */
export class Backlog {
  /** By object id. */
  readonly flights = new Map<string, Flight>();

  async add(draft: Draft, plan: Plan, cause: Cause, now: number): Promise<void> {
    const { work = [], scans = [], wakeAt } = plan;
    const entries = work.map((each) => entryOf(each, cause));
    await draft.load(entries.map(({ key }) => key));
    for (const entry of entries) {
      draft.setEntry(entry.key, merged(draft.entry(entry.key), entry));
      const flight = this.flights.get(entry.objectId);
      if (flight?.entry.key === entry.key) flight.arrived = merged(flight.arrived, entry);
    }
    for (const scan of scans) addScan(draft, scan, cause, now);
    if (wakeAt !== undefined) draft.update({ wakeAt });
  }

  purge(draft: Draft, objectIds: readonly string[]): void {
    draft.purged.push(...objectIds);
    for (const id of objectIds) {
      const flight = this.flights.get(id);
      if (flight) flight.isPurged = true;
    }
  }
}
