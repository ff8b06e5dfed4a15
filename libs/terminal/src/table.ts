import { printable, widthOf } from './text.js';

/** Each heading, and the property or function that gives its cells. */
export type Columns<Row> = Readonly<Record<string, keyof Row | ((row: Row) => unknown)>>;

export function cell(value: unknown): string {
  if (value == null) return '';
  if (typeof value === 'boolean') return value ? 'yes' : 'no';
  if (Array.isArray(value)) return value.map(cell).join(', ');
  return printable(typeof value === 'string' ? value : JSON.stringify(value));
}

function aligned(rows: readonly (readonly string[])[]): string {
  const widths: number[] = [];
  for (const row of rows) {
    row.forEach((text, index) => (widths[index] = Math.max(widths[index] ?? 0, widthOf(text))));
  }
  const padded = (text: string, index: number): string =>
    text + ' '.repeat((widths[index] ?? 0) - widthOf(text));
  return rows.map((row) => row.map(padded).join('  ').trimEnd()).join('\n');
}

export function valuesOf<Row>(row: Row, columns: Columns<Row>): unknown[] {
  return Object.values(columns).map((of) => (typeof of === 'function' ? of(row) : row[of]));
}

export function table<Row>(rows: readonly Row[], columns: Columns<Row>): string {
  const cells = (row: Row): string[] => valuesOf(row, columns).map(cell);
  return aligned([Object.keys(columns).map((name) => name.toUpperCase()), ...rows.map(cells)]);
}

/** Labels beside their values. A list takes a line for each item, and what is empty is left out. */
export function details(fields: Readonly<Record<string, unknown>>): string {
  return aligned(
    Object.entries(fields).flatMap(([label, value]) =>
      [value]
        .flat()
        .map(cell)
        .filter(Boolean)
        .map((text, index) => [index === 0 ? printable(label) : '', text]),
    ),
  );
}
