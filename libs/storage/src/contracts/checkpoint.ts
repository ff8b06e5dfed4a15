import { randomUUID } from 'node:crypto';
import type { DirectoryStore, LogHead } from './directory-store.js';
import type { Checkpoint, SyncStore } from './sync-store.js';

/** Where a log starts from. Version 0 is never stored: the first commit makes it 1. */
export function emptyCheckpoint(log: string, epoch: string): Checkpoint {
  const progress = { received: 0, waiting: 0, paused: false, flushThrough: 0, retired: [] };
  return { log, epoch, version: 0, generation: randomUUID(), ...progress };
}

/** False if the checkpoint counts positions of another life of the log, or past its end. */
export function follows(checkpoint: Checkpoint, head: LogHead): boolean {
  return checkpoint.epoch === head.epoch && checkpoint.received <= head.position;
}

export interface LogStanding {
  readonly log: string;
  readonly head: LogHead | undefined;
  readonly checkpoint: Checkpoint | undefined;
}

const PAGE = 1000;

async function* paged<Item extends { log: string }>(
  read: (range: { after?: string; limit: number }) => Promise<Item[]>,
): AsyncIterable<Item> {
  for (let after: string | undefined; ;) {
    const page = await read({ after, limit: PAGE });
    yield* page;
    if (page.length < PAGE) return;
    after = page.at(-1)?.log;
    await new Promise(setImmediate);
  }
}

/** Every log that has a head or a checkpoint. Checkpoints are read first, so none is ahead. */
export async function* allLogs(
  directory: DirectoryStore,
  sync: SyncStore,
): AsyncIterable<LogStanding> {
  const checkpoints = new Map<string, Checkpoint>();
  for await (const checkpoint of paged((range) => sync.checkpoints(range))) {
    checkpoints.set(checkpoint.log, checkpoint);
  }
  for await (const head of paged((range) => directory.heads(range))) {
    yield { log: head.log, head, checkpoint: checkpoints.get(head.log) };
    checkpoints.delete(head.log);
  }
  for (const [log, checkpoint] of checkpoints) yield { log, head: undefined, checkpoint };
}
