import { CsvError, parse } from 'csv-parse/sync';

export const DELIMITERS = [',', ';', '\t', '|'];

/** A Windows program that writes CRLF to a text stream ends its lines with CR CR LF. */
export const LINE_END = /\r{0,2}\n|\r/;

interface Line {
  readonly number: number;
  readonly text: string;
}

const MOST_LINES_A_ROW = 1000;

export interface Row {
  readonly line: number;
  /** It is undefined if the row's quotes are wrong. */
  readonly cells: string[] | undefined;
}

/** The cells of exactly one row, if that is what the text is. */
export function cellsOf(text: string, delimiter: string, relaxed = false): string[] | undefined {
  try {
    const options = { delimiter, record_delimiter: '\n', trim: true, relax_quotes: relaxed };
    const rows = parse(text, options);
    return rows.length > 1 ? undefined : (rows[0] ?? []);
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    // Excel, too, reads a quote inside a bare cell as text.
    const isText = error.code === 'INVALID_OPENING_QUOTE' && !relaxed && !text.includes('\n');
    return isText ? cellsOf(text, delimiter, true) : undefined;
  }
}

/**
 * Hands the parser one row at a time. Given the whole file, it would let one stray quote swallow
 * the rows after it; here that costs its own line, and reading goes on at the next.
 */
export class CsvRows {
  /** Lines that are held back, because the first of them has left a quote open. */
  private readonly waiting: (Line & { readonly oddQuotes: boolean })[] = [];

  constructor(private readonly delimiter: string) {}

  get isInsideQuotes(): boolean {
    return this.waiting.length > 0;
  }

  read(line: Line): Iterable<Row> {
    this.waiting.push({ ...line, oddQuotes: line.text.split('"').length % 2 === 0 });
    return this.rows(false);
  }

  end(): Iterable<Row> {
    return this.rows(true);
  }

  private *rows(atEnd: boolean): Iterable<Row> {
    const { waiting, delimiter } = this;
    for (let first = waiting[0]; first; first = waiting[0]) {
      const closing = waiting.findIndex(({ oddQuotes }, index) => index > 0 && oddQuotes);
      const mayClose = closing < 0 && !atEnd && waiting.length < MOST_LINES_A_ROW;
      if (first.oddQuotes && mayClose) return;
      const lines = first.oddQuotes ? waiting.slice(0, closing + 1) : [];
      const joined = lines[0] && cellsOf(lines.map(({ text }) => text).join('\n'), delimiter);
      waiting.splice(0, joined ? lines.length : 1);
      yield { line: first.number, cells: joined ?? cellsOf(first.text, delimiter) };
    }
  }
}
