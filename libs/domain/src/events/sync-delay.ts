import { parseDuration } from '../duration.js';

/** How long a grant waits before SYNC provisions it. */
export type SyncDelay =
  | { readonly kind: 'range'; readonly minMs: number; readonly maxMs: number }
  | { readonly kind: 'realistic' };

export const SYNC_DELAY_FORMS = '0, a duration such as 5s, a range such as 2s-8s, or realistic';

export function parseSyncDelay(text: string): SyncDelay | undefined {
  if (text.trim().toLowerCase() === 'realistic') return { kind: 'realistic' };
  const bounds = text.split(/[-–]/).map(parseDuration);
  const minMs = bounds[0];
  const maxMs = bounds.at(-1);
  if (bounds.length > 2 || minMs === undefined || maxMs === undefined) return undefined;
  return minMs <= maxMs ? { kind: 'range', minMs, maxMs } : undefined;
}

/** The share of events, and the delay that they stay under. */
const REALISTIC_QUANTILES = [
  [0, 10_000],
  [0.5, 30_000],
  [0.9, 60_000],
  [0.99, 150_000],
  [1, 240_000],
] as const;

function realisticMs(share: number): number {
  let [lowShare, lowMs]: readonly [number, number] = REALISTIC_QUANTILES[0];
  for (const [highShare, highMs] of REALISTIC_QUANTILES) {
    if (share < highShare) {
      return lowMs + ((share - lowShare) / (highShare - lowShare)) * (highMs - lowMs);
    }
    [lowShare, lowMs] = [highShare, highMs];
  }
  return lowMs;
}

/** When a delayed event is due. Its id is a random UUID, whose first digits pick the delay. */
export function dueTime(event: { id: string; time: string }, delay: SyncDelay): number {
  const share = (Number.parseInt(event.id.slice(0, 8), 16) || 0) / 2 ** 32;
  const wait =
    delay.kind === 'realistic'
      ? realisticMs(share)
      : delay.minMs + share * (delay.maxMs - delay.minMs);
  return Date.parse(event.time) + Math.round(wait);
}
