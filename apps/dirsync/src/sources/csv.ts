import { cellsOf, CsvRows, DELIMITERS, type Row } from '#sheets';
import { Failure, plural } from '#terminal';
import { guidsIn } from '../objects/anchor.js';
import { someOf } from '../some-of.js';
import { attributeNamed, ATTRIBUTES, isMemberList } from '../entries/attributes.js';
import { valuesIn } from './csv-cells.js';
import { looksCut } from './csv-last-cell.js';
import { lossIn, siblingsOf } from './csv-losses.js';
import type { Advise, Entry, Line, LineReader, Value } from '../entries/entry.js';

function isHeader(cells: readonly string[] = []): boolean {
  if (!cells.some((cell) => /[gu]uid|unique.?id/i.test(cell))) return false;
  const columns = cells.map(attributeNamed).filter(Boolean);
  return columns.length > 1 && ATTRIBUTES.guid.some((name) => columns.includes(name));
}

/** The separator, if this line is a header. */
export function delimiterOf(text: string): string | undefined {
  return DELIMITERS.find((delimiter) => isHeader(cellsOf(text, delimiter)));
}

/** Whether the line looks like a header, even if it lacks a GUID's column. */
export function namesColumns(text: string): boolean {
  return DELIMITERS.some(
    (delimiter) => (cellsOf(text, delimiter) ?? []).filter(attributeNamed).length > 1,
  );
}

/** CSV from its header on. A later header, as in exports that were joined, replaces the first. */
export class CsvReader implements LineReader {
  private readonly rows: CsvRows;
  /** Each column's attribute, if it is one that DirSync reads. */
  private columns: (string | undefined)[] = [];
  private fewestCells = 0;
  /** Each entry waits for the next, since the last one is marked if the file may stop inside it. */
  private last: { entry: Entry; cells: readonly string[]; isShort: boolean } | undefined;
  private stopsInCell = false;

  constructor(
    private readonly name: string,
    private readonly delimiter: string,
    private readonly advise: Advise,
  ) {
    this.rows = new CsvRows(delimiter);
  }

  get isInsideValue(): boolean {
    return this.rows.isInsideQuotes;
  }

  read(line: Line): Iterable<Entry> {
    this.stopsInCell =
      line.isUnended === true && !['"', this.delimiter].includes(line.text.slice(-1));
    return this.entries(this.rows.read(line));
  }

  *end(): Iterable<Entry> {
    yield* this.entries(this.rows.end());
    if (!this.last) return;
    const { entry, cells, isShort } = this.last;
    const attribute = this.columns[cells.length - 1] ?? '';
    const isDoubted = this.stopsInCell && looksCut(cells.at(-1) ?? '', attribute);
    const doubt = `${this.name} stops in a value of ${attribute}, so it may be cut short. If it is whole, end it with a line break.`;
    yield { ...entry, mayBeCut: isShort || this.stopsInCell, ...(isDoubted && { doubt }) };
  }

  private *entries(rows: Iterable<Row>): Iterable<Entry> {
    for (const { line, cells } of rows) {
      const where = `${this.name}, line ${line}`;
      const filled = cells?.filter((cell) => cell.trim() !== '');
      const isComment = filled?.length === 1 && cells?.[0]?.startsWith('#');
      // An empty row passes here too, with a table's rule.
      if (filled?.every((cell) => /^:?-{3,}:?$/.test(cell)) || isComment) continue;
      if (cells && isHeader(cells)) {
        this.readHeader(cells, where);
        continue;
      }
      if (this.last) yield this.last.entry;
      const isShort = !cells || cells.length < this.fewestCells;
      this.last = { entry: this.entryOf(cells, where), cells: cells ?? [], isShort };
    }
  }

  private entryOf(cells: readonly string[] | undefined, where: string): Entry {
    const bad = { where, exhaustive: false, values: new Map<string, Value[]>() };
    if (!cells || this.swallowsRow(cells)) {
      return { ...bad, fault: 'A quote is misplaced or never closed.', isGarbled: true };
    }
    const fault = this.widthFault(cells);
    if (!fault) return { where, exhaustive: false, values: this.valuesOf(cells) };
    // Its cells may have moved, so only a GUID can be told by its form. Two mean two rows in one.
    for (const attribute of ATTRIBUTES.guid) {
      const cell = cells[this.columns.indexOf(attribute)];
      if (cell) bad.values.set(attribute, valuesIn(cell.trim(), attribute));
    }
    return { ...bad, fault, isGarbled: guidsIn(cells.join()) > bad.values.size };
  }

  private readHeader(cells: readonly string[], where: string): void {
    const headings = cells.slice(0, cells.findLastIndex(Boolean) + 1);
    this.columns = headings.map(attributeNamed);
    const twice = this.columns.find((name, at) => name && this.columns.indexOf(name) < at);
    if (twice) throw new Failure(`${where}: two columns are named ${twice}.`);
    // csvde adds columns as it meets them, so its rows start short and never get shorter.
    const isCsvde = this.columns[0] === 'dn' && this.columns.includes('objectClass');
    this.fewestCells = isCsvde ? 0 : headings.length;
    const unused = headings.filter((heading, at) => heading && !this.columns[at]);
    if (unused.length > 0) this.advise(`${this.name}: columns not used: ${someOf(unused)}.`);
  }

  /** Two stray quotes make one valid cell of the rows between them, whose people would be deleted. */
  private swallowsRow(cells: readonly string[]): boolean {
    const isRows = (cell: string): boolean =>
      cell.includes('\n') &&
      cell.split(this.delimiter).length >= this.fewestCells &&
      guidsIn(cell) > 0;
    return cells.some((cell, at) => isRows(cell) && !isMemberList(this.columns[at] ?? ''));
  }

  private widthFault(cells: readonly string[]): string | undefined {
    const { length } = this.columns;
    if (cells.length < this.fewestCells || cells.slice(length).some(Boolean)) {
      return `The row has ${plural(cells.length, 'cell')}, and the header has ${length}.`;
    }
    this.fewestCells = Math.min(cells.length, length);
    return undefined;
  }

  private valuesOf(cells: readonly string[]): Map<string, Value[]> {
    const values = new Map<string, Value[]>();
    const lost: string[] = [];
    this.columns.forEach((attribute, at) => {
      if (!attribute) return;
      const cell = cells[at]?.trim() ?? '';
      const loss = lossIn(cell, attribute);
      if (loss) this.advise(`${this.name}: ${loss}`);
      if (loss) lost.push(attribute);
      else values.set(attribute, valuesIn(cell, attribute));
    });
    // Another column for the same property must not take the place of one that is lost.
    for (const attribute of lost.flatMap(siblingsOf)) values.delete(attribute);
    return values;
  }
}
