import { stringify } from 'csv-stringify/sync';
import { guardFormulas } from './formulas.js';

/** A value as its cell says it. */
export function textOf(value: unknown): string {
  if (value == null) return '';
  if (Array.isArray(value)) return value.map(textOf).join('; ');
  return typeof value === 'string' ? value : JSON.stringify(value);
}

function cellOf(value: unknown): string {
  return typeof value === 'number' ? String(value) : guardFormulas(textOf(value));
}

/** Rows as CSV, in which no cell can be taken for a formula. */
export function csvLines(rows: readonly (readonly unknown[])[]): string {
  return stringify(
    rows.map((row) => row.map(cellOf)),
    { quoted_match: /[;\t\r]|^\s|\s$/ },
  );
}

/** Without this mark, Excel reads UTF-8 as the local code page. */
export const BYTE_ORDER_MARK = '\ufeff';

/** A whole file. Plain ASCII reads the same everywhere, and so goes without the mark. */
export function csvFile(rows: readonly (readonly unknown[])[]): string {
  const text = csvLines(rows);
  return /\P{ASCII}/u.test(text) ? BYTE_ORDER_MARK + text : text;
}
