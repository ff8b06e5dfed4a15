import { FileProblem, surroundingOf } from '#files';
import { readTables, type Row, type Table } from '#sheets';
import { columnsOf, targetNamed, type Column } from './columns.js';

export interface RowError {
  /** The line of a CSV file, or the row of a worksheet. */
  readonly row: number;
  readonly message: string;
}

/** A table of people, with a first guess at what each column is for. */
export interface Sheet {
  readonly columns: readonly Column[];
  readonly rows: readonly Row[];
  /** What was assumed or passed over. */
  readonly notes: readonly string[];
  /** The workbook's other worksheets that may list people. */
  readonly others: readonly string[];
}

export interface SheetOptions {
  readonly encoding?: string;
  /** The name of the worksheet to read. */
  readonly sheet?: string;
}

const FOOTER =
  /^(#|\(?\d+ (rows?|records?)\b|(grand )?totals?\b|(sum|count|source|notes?|generated|exported|printed|page|end of)[: ])/i;

/** A comment, a total, a rule or a prompt. An address in it means that it may be somebody's row. */
function isAside(cells: readonly string[]): boolean {
  const filled = cells.filter(Boolean);
  const [first = ''] = filled;
  if (first.startsWith('Example: ') || (filled.length === 1 && surroundingOf(first))) return true;
  if (filled.some((cell) => cell.includes('@'))) return false;
  return FOOTER.test(first) || filled.every((cell) => /^:?-{3,}:?$/.test(cell));
}

function chosen(tables: readonly Table[], name: string | undefined): Table | undefined {
  if (name === undefined) return tables.toSorted((a, b) => b.header.known - a.header.known)[0];
  const table = tables.find((each) => each.name?.toLowerCase() === name.toLowerCase());
  if (table) return table;
  const names = tables.flatMap((each) => (each.name === undefined ? [] : `"${each.name}"`));
  throw new FileProblem(`has no worksheet "${name}". It has ${names.join(', ') || 'none'}.`);
}

/** Finds the header and the people under it. It throws a `FileProblem` if there is no such table. */
export async function readSheet(bytes: Uint8Array, options: SheetOptions = {}): Promise<Sheet> {
  const notes: string[] = [];
  const tables = await readTables(bytes, {
    encoding: options.encoding,
    onGuess: (encoding) => notes.push(`The file is read as ${encoding}. Check names with accents.`),
    isHeading: (cell) => targetNamed(cell) !== undefined,
  });
  const table = chosen(tables, options.sheet);
  const header = table?.rows[table.header.at];
  if (!table || !header?.cells) throw new FileProblem(table?.doubt ?? 'is empty.');
  if (table.header.known < 2 && table.doubt?.startsWith('is ')) throw new FileProblem(table.doubt);
  if (table.header.known === 0 && header.cells.some((cell) => cell.includes('@'))) {
    throw new FileProblem('has no header. Add a first row that names its columns, such as E-mail.');
  }
  const headings = header.cells.slice(0, header.cells.findLastIndex(Boolean) + 1);
  const isHeader = (cells: readonly string[]): boolean =>
    headings.every((each, at) => cells[at] === each);
  const rows: Row[] = [];
  const passed = table.rows.slice(0, table.header.at);
  for (const row of table.rows.slice(table.header.at + 1)) {
    const { cells, line } = row;
    if (cells && (isHeader(cells) || isAside(cells))) passed.push(row);
    else if ((cells ?? []).filter(targetNamed).length >= Math.max(3, table.header.known - 1)) {
      throw new FileProblem(`has another header in row ${line}. Import each table on its own.`);
    } else rows.push(row);
  }
  if (passed.length > 0) {
    const lines = passed.map(({ line }) => line);
    const list = lines.slice(0, 10).join(', ') + (lines.length > 10 ? ' and others' : '');
    notes.push(`These rows are left out as titles, examples or totals: ${list}.`);
  }
  const others = tables
    .filter((each) => each !== table && each.header.known > 0)
    .flatMap(({ name }) => name ?? []);
  if (tables.length > 1) notes.push(`Only the worksheet "${table.name}" is read.`);
  return { columns: columnsOf(headings), rows, notes, others };
}
