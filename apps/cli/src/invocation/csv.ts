import { Option } from 'commander';
import { printData, valuesOf, type Columns } from '#terminal';

export type CsvPrinter = <Row>(rows: readonly Row[], columns: Columns<Row>) => void;

export function csvOption(): Option {
  return new Option('--csv', 'print the list as CSV, for a spreadsheet');
}

/** The writer is loaded only for a command that was given `--csv`. */
export async function loadCsvPrinter(): Promise<CsvPrinter> {
  const { csvFile } = await import('#sheets');
  return (rows, columns) =>
    printData(csvFile([Object.keys(columns), ...rows.map((row) => valuesOf(row, columns))]));
}
