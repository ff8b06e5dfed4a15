import { setImmediate as nextTurn } from 'node:timers/promises';
import type { DirectoryStore, LogHead } from './contracts/directory-store.js';
import { markedLog, type LogRange } from './contracts/log-marks.js';
import type { Checkpoint, SyncStore } from './contracts/sync-store.js';

export interface LogProgress {
  readonly log: string;
  readonly head: LogHead | undefined;
  readonly checkpoint: Checkpoint | undefined;
}

const PAGE = 1000;

async function readAll<Item>(
  read: (range: LogRange) => Promise<Item[]>,
  logOf: (item: Item) => string,
): Promise<Item[]> {
  const items: Item[] = [];
  for (let after: string | undefined; ; await nextTurn()) {
    const page = await read({ after, limit: PAGE });
    items.push(...page);
    const last = page[PAGE - 1];
    if (last === undefined) return items;
    after = logOf(last);
  }
}

/**
 * Returns every log that has a head or a checkpoint. Checkpoints are read before heads, so none
 * appears to be ahead of its log.
 */
export async function allLogs(directory: DirectoryStore, sync: SyncStore): Promise<LogProgress[]> {
  const logOf = ({ log }: { log: string }): string => log;
  const checkpoints = await readAll((range) => sync.checkpoints(range), logOf);
  const progress = new Map<string, LogProgress>();
  for (const checkpoint of checkpoints) {
    progress.set(checkpoint.log, { log: checkpoint.log, head: undefined, checkpoint });
  }
  for (const head of await readAll((range) => directory.heads(range), logOf)) {
    const { log } = head;
    progress.set(log, { log, head, checkpoint: progress.get(log)?.checkpoint });
  }
  return [...progress.values()];
}

/** Returns the logs whose head is not what their checkpoint has received, or that lack either. */
export async function unevenLogs(directory: DirectoryStore, sync: SyncStore): Promise<string[]> {
  const received = new Set(await readAll((range) => sync.receivedMarks(range), markedLog));
  const heads = await readAll((range) => directory.headMarks(range), markedLog);
  const unmatched = heads.filter((mark) => !received.delete(mark));
  return [...new Set([...unmatched, ...received].map(markedLog))];
}
