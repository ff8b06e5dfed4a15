/** How long a grant waits before SYNC provisions it. */
export type SyncDelay =
  | { readonly kind: 'range'; readonly minMs: number; readonly maxMs: number }
  | { readonly kind: 'realistic' };

const UNIT_MS: Readonly<Record<string, number>> = {
  ms: 1,
  s: 1_000,
  m: 60_000,
  h: 3_600_000,
  d: 86_400_000,
};

const LONGEST_MS = 366 * 86_400_000;

/** Milliseconds in `0`, `250ms`, `1.5s`, `5m`, `1h` or `7d`, up to a year. */
export function parseDuration(text: string): number | undefined {
  const trimmed = text.trim().toLowerCase();
  if (trimmed === '0') return 0;
  const [, amount, unit = ''] = /^(\d{1,12}(?:\.\d{1,6})?) ?(ms|s|m|h|d)$/.exec(trimmed) ?? [];
  const milliseconds = Math.round(Number(amount) * (UNIT_MS[unit] ?? NaN));
  return milliseconds <= LONGEST_MS ? milliseconds : undefined;
}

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
