import type { Measurement } from '../measure.js';

/** To three significant digits. Blank for what was not measured. */
export function figure(value: number): string {
  if (Number.isNaN(value)) return '';
  return value.toLocaleString('en-US', { maximumSignificantDigits: 3 });
}

export function table(heads: readonly string[], rows: readonly (readonly string[])[]): string {
  if (rows.length === 0) return '';
  const lines = [heads, heads.map(() => '---'), ...rows].map((row) => `| ${row.join(' | ')} |\n`);
  return lines.join('');
}

export const MEASUREMENT_HEADS = [
  'Operations per CPU second',
  'CPU ms per operation',
  'Operations per second',
  'p50 ms',
  'p99 ms',
  'Cores',
];

export function measurementCells(measured: Measurement): string[] {
  const { perCpuSecond, perSecond, p50, p99, cores } = measured;
  return [perCpuSecond, 1000 / perCpuSecond, perSecond, p50, p99, cores].map(figure);
}
