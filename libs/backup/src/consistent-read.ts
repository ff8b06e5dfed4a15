import { EVENTS, SYSTEM_LOG, type DirectoryEvent } from '#domain';
import type { DirectoryStore, LogHead } from '#storage';
import { BackupError, lifeOf, type LogEntry } from './format.js';
import { patiently } from './patience.js';

const PAGE = 500;
const MOST_ROUNDS = 100;

interface Progress {
  position: number;
  /** Objects whose events came blanked, by a purge that has not been read yet. */
  readonly awaitingPurge: Set<string>;
}

function note(progress: Progress, { position, blanked, subject, type }: DirectoryEvent): void {
  progress.position = position;
  if (!blanked) return;
  if (EVENTS[type]?.kind === 'purge') progress.awaitingPurge.delete(subject);
  else progress.awaitingPurge.add(subject);
}

/** Stops short if the log has been dropped. */
async function* readOn(
  store: DirectoryStore,
  { log, epoch, position }: LogHead,
  progress: Progress,
): AsyncIterable<LogEntry> {
  while (progress.position < position) {
    const range = { after: progress.position, before: position + 1, limit: PAGE };
    const events = await patiently(() => store.events(log, range));
    if (events.length === 0) return;
    for (const event of events) {
      if (event.epoch !== epoch || event.position !== progress.position + 1) return;
      note(progress, event);
      yield { event };
    }
  }
}

/** The heads of one tenant's log and the system log, or of all logs. */
async function cutOf(store: DirectoryStore, tenantId: string | undefined): Promise<LogHead[]> {
  const heads = await patiently(() => store.cut());
  return tenantId ? heads.filter(({ log }) => log === tenantId || log === SYSTEM_LOG) : heads;
}

/**
 * Reads the logs up to one moment, with no lock or long transaction. Logs only grow, but for two
 * things: a tenant's deletion drops its log, and a purge blanks earlier events. When either reaches
 * what a round is reading, the moment moves on past it, and the next round reads what was added.
 */
export async function* readConsistently(
  store: DirectoryStore,
  tenantId?: string,
): AsyncIterable<LogEntry> {
  const read = new Map<string, Progress>();
  let systemEpoch: string | undefined;
  let unsettled: LogHead | undefined;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const heads = await cutOf(store, tenantId);
    const system = heads.find(({ log }) => log === SYSTEM_LOG);
    systemEpoch ??= system?.epoch;
    if (!system || system.epoch !== systemEpoch) {
      throw new BackupError('The data was replaced during the backup.');
    }
    unsettled = undefined;
    for (const head of heads) {
      const life = lifeOf(head.log, head.epoch);
      const progress = read.get(life) ?? { position: 0, awaitingPurge: new Set<string>() };
      read.set(life, progress);
      yield* readOn(store, head, progress);
      if (progress.position < head.position || progress.awaitingPurge.size > 0) unsettled = head;
    }
    if (unsettled) continue;
    for (const { log, epoch, position } of heads) {
      const flushed = Math.min(await patiently(() => store.flushedThrough(log, epoch)), position);
      yield { end: { log, epoch, position, ...(flushed > 0 && { flushed }) } };
    }
    return;
  }
  throw new BackupError(
    `The log of ${unsettled?.log} could not be read whole. Verify that tenant, and try again.`,
  );
}
