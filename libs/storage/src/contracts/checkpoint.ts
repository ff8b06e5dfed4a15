import { randomUUID } from 'node:crypto';
import type { LogHead } from './directory-store.js';
import type { Checkpoint } from './sync-store.js';

/** Where a log starts from. Version 0 is never stored: the first commit makes it 1. */
export function emptyCheckpoint(log: string, epoch: string): Checkpoint {
  const progress = { received: 0, waiting: 0, paused: false, flushThrough: 0, retired: [] };
  return { log, epoch, version: 0, generation: randomUUID(), ...progress };
}

/** False if the checkpoint counts positions of another life of the log, or past its end. */
export function follows(checkpoint: Checkpoint, head: LogHead): boolean {
  return checkpoint.epoch === head.epoch && checkpoint.received <= head.position;
}
