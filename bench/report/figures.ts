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
