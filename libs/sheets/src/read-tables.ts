import { Decoder, FileProblem, problemWith, type DecoderOptions } from '#files';
import { cellsOf, CsvRows, DELIMITERS, LINE_END, type Row } from './csv-rows.js';

export const MOST_SHEET_BYTES = 32 * 2 ** 20;
const MOST_ROWS = 100_000;
const MOST_TITLE_ROWS = 100;

/** The rows of a CSV file or of one worksheet, less the empty ones. */
export interface Table {
  /** A worksheet's name. */
  readonly name?: string;
  readonly rows: readonly Row[];
  /** Where in `rows` the likeliest header is, and how many of its headings are known. */
  readonly header: { readonly at: number; readonly known: number };
  /** What the file seems to be instead, for a message if it proves to be no table. */
  readonly doubt?: string;
}

export interface TableOptions extends DecoderOptions {
  readonly isHeading: (cell: string) => boolean;
}

function isFilled({ cells }: Row): boolean {
  return cells?.some((cell) => cell.trim() !== '') ?? true;
}

function widthOf(cells: readonly string[] = []): number {
  return cells.filter(Boolean).length;
}

/** The first of those that have the most known headings, and of those the most cells. */
function likeliest(
  candidates: readonly (readonly string[] | undefined)[],
  { isHeading }: TableOptions,
): Table['header'] {
  const [best = { at: 0, known: 0 }] = candidates
    .map((cells = [], at) => ({ at, known: cells.filter(isHeading).length, width: widthOf(cells) }))
    .sort((a, b) => b.known - a.known || b.width - a.width);
  return best;
}

function tableOf(all: readonly Row[], options: TableOptions): Table {
  const rows = all.filter(isFilled);
  if (rows.length > MOST_ROWS + MOST_TITLE_ROWS) {
    throw new FileProblem(`has more than ${MOST_ROWS.toLocaleString('en')} rows. Split it.`);
  }
  const top = rows.slice(0, MOST_TITLE_ROWS).map(({ cells }) => cells);
  return { rows, header: likeliest(top, options) };
}

function csvTable(bytes: Uint8Array, options: TableOptions): Table {
  const text = new Decoder(options).write(bytes, true);
  // Ctrl-Z ends a file that `copy` has joined.
  const lines = (text.endsWith('\x1a') ? text.slice(0, -1) : text).split(LINE_END);
  const top = lines.filter(Boolean).slice(0, MOST_TITLE_ROWS);
  const splits = top.flatMap((line) => DELIMITERS.map((each) => cellsOf(line, each)));
  const reader = new CsvRows(DELIMITERS[likeliest(splits, options).at % DELIMITERS.length] ?? ',');
  const rows: Row[] = [];
  for (const [at, line] of lines.entries()) {
    // An empty line matters only inside a cell, and one row over the limit is enough to refuse.
    if (rows.length > MOST_ROWS + MOST_TITLE_ROWS || !(line || reader.isInsideQuotes)) continue;
    rows.push(...[...reader.read({ number: at + 1, text: line })].filter(isFilled));
  }
  return { ...tableOf([...rows, ...reader.end()], options), doubt: problemWith(text) };
}

/** Reads CSV or a workbook, told apart by content. It throws a `FileProblem` for anything else. */
export async function readTables(bytes: Uint8Array, options: TableOptions): Promise<Table[]> {
  if (bytes.length > MOST_SHEET_BYTES) throw new FileProblem('is over 32 MiB. Split it.');
  const start = String.fromCharCode(...bytes.subarray(0, 4));
  if (start === '\xd0\xcf\x11\xe0') {
    throw new FileProblem(
      'is an old or encrypted Office file. Save it as .xlsx with no password, or as CSV.',
    );
  }
  if (start !== 'PK\x03\x04') return [csvTable(bytes, options)];
  const sheets = await (await import('./workbook.js')).readWorkbook(bytes);
  return sheets.map(({ name, rows }) => ({ name, ...tableOf(rows, options) }));
}
