import { PHASES } from '#delivery';
import type { FeedState, PendingEntry } from '#storage';
import { CYCLE } from './kind.js';

/** What led to an entry: an event, a scan, or the scan that is the full cycle. */
export type Origin = 'change' | 'scan' | 'cycle';

const FIRST_OF_CYCLE = 2 * PHASES;
/** The rank of every entry that has failed. Among these, the time of the next try decides. */
export const RETRY = 100;

/** Changes and scans go phase by phase, a change first within each. The cycle waits behind both. */
export function rankOf(origin: Origin, phase: number): number {
  if (!Number.isInteger(phase) || phase < 0 || phase >= PHASES) {
    throw new Error(`A phase is a whole number below ${PHASES}, and ${phase} is not.`);
  }
  return origin === 'cycle' ? FIRST_OF_CYCLE + phase : 2 * phase + Number(origin === 'scan');
}

export function originOf({ rank }: PendingEntry): Origin {
  if (rank === RETRY) return 'change';
  if (rank >= FIRST_OF_CYCLE) return 'cycle';
  return rank % 2 === 1 ? 'scan' : 'change';
}

/** The ranks of first tries that may go now. Later phases wait while a scan may add earlier ones. */
export function openRanks({ scans }: FeedState): [number, number][] {
  const isScanning = scans.some(({ name }) => name !== CYCLE);
  const isCycling = scans.some(({ name }) => name === CYCLE);
  return [
    [0, isScanning ? rankOf('scan', 0) : FIRST_OF_CYCLE - 1],
    [FIRST_OF_CYCLE, rankOf('cycle', isCycling ? 0 : PHASES - 1)],
  ];
}

/** A later phase waits for the first tries of earlier phases, unless their changes came after it. */
export function waitsFor(entry: PendingEntry, sending: PendingEntry): boolean {
  const isEarlier = (sending.phase ?? 0) < (entry.phase ?? 0) && sending.rank < entry.rank;
  return isEarlier && sending.since <= entry.since;
}
