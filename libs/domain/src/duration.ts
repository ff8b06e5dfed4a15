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
