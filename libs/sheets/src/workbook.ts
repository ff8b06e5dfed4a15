import { Unzip, UnzipInflate, zipSync } from 'fflate';
import readXlsxFile from 'read-excel-file/universal';
import { FileProblem } from '#files';
import type { Row } from './csv-rows.js';

const MOST_UNPACKED_BYTES = 64 * 2 ** 20;
const MOST_CELLS = 20_000_000;
/** Deflate gives at most about a thousand bytes for one, so a step adds no more than 8 MiB. */
const STEP_BYTES = 8192;

type Parts = Record<string, Uint8Array>;

/** Counts what really comes out, since the sizes that a zip declares may be false. */
async function unpack(bytes: Uint8Array): Promise<Parts> {
  const pieces = new Map<string, Uint8Array<ArrayBuffer>[]>();
  let size = 0;
  const unzip = new Unzip((file) => {
    if (!/\.(xml|rels)$/.test(file.name)) return;
    const own: Uint8Array<ArrayBuffer>[] = [];
    file.ondata = (error, piece, isLast) => {
      if (error) throw error;
      size += piece.length;
      own.push(piece);
      if (isLast) pieces.set(file.name, own);
    };
    file.start();
  });
  unzip.register(UnzipInflate);
  for (let at = 0; at < bytes.length; at += STEP_BYTES) {
    unzip.push(bytes.subarray(at, at + STEP_BYTES), at + STEP_BYTES >= bytes.length);
    if (size > MOST_UNPACKED_BYTES) {
      throw new FileProblem('unpacks to more than 64 MiB. Save the sheet as CSV, or split it.');
    }
  }
  const parts: Parts = {};
  for (const [name, own] of pieces) parts[name] = new Uint8Array(await new Blob(own).arrayBuffer());
  return parts;
}

/** The reader fills in every cell up to the farthest, so a single one can ask for gigabytes. */
function areaOf(part: Uint8Array): number {
  const xml = new TextDecoder().decode(part);
  if (!xml.includes('sheetData')) return 0;
  let [rows, columns] = [0, 1];
  for (const [, , address = ''] of xml.matchAll(
    /\s(?!xmlns:)(?:[\w.-]+:)?r\s*=\s*(["'])([^"']*)/g,
  )) {
    const [, letters = '', digits] = /^([A-Z]{0,3})(\d{1,7})$/.exec(address) ?? [];
    if (digits === undefined) return Infinity;
    const column = [...letters].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0);
    [rows, columns] = [Math.max(rows, Number(digits)), Math.max(columns, column)];
  }
  return rows * columns;
}

const ERROR_CELL = /(<c\s[^<>]{0,200}\bt=")e(?="[^<>]{0,200}>(?:<f\b[^<]*(?:<\/f>)?)?<v>)/g;

/** The reader takes a cell that shows an error, such as #N/A, for an empty one. CSV has its text. */
function withErrorsAsText(part: Uint8Array): Uint8Array {
  const xml = new TextDecoder().decode(part);
  const changed = xml.replace(ERROR_CELL, '$1str');
  return changed === xml ? part : new TextEncoder().encode(changed);
}

/** Some programs store 417 as 417.0, and 12345678 as 1.2345678E7. A spreadsheet shows neither. */
function shownNumber(digits: string): string {
  const number = Number(digits);
  return Number.isSafeInteger(number) ? String(number) : digits.replace(/E(?=\d)/i, 'E+');
}

function textOf(cell: unknown): string {
  if (cell instanceof Date) return cell.toJSON() ?? 'an impossible date';
  return typeof cell === 'string' || typeof cell === 'boolean' ? String(cell) : '';
}

async function sheetsIn(bytes: Uint8Array): Promise<{ name: string; rows: Row[] }[]> {
  const parts = await unpack(bytes);
  if (!('xl/workbook.xml' in parts)) {
    throw new FileProblem(
      'is a zip archive, but no whole Excel workbook. Save it as .xlsx or CSV.',
    );
  }
  if (Object.values(parts).reduce((sum, part) => sum + areaOf(part), 0) > MOST_CELLS) {
    throw new FileProblem('spans more than 20 million cells. Save the sheet as CSV.');
  }
  for (const [name, part] of Object.entries(parts)) parts[name] = withErrorsAsText(part);
  // The reader is handed only what was counted, and has nothing left to inflate.
  const stored = zipSync(parts, { level: 0 });
  const sheets = await readXlsxFile(stored.buffer, { parseNumber: shownNumber });
  return sheets.map(({ sheet, data }) => ({
    name: sheet,
    rows: data.map((cells, at) => ({ line: at + 1, cells: cells.map(textOf) })),
  }));
}

/** Each worksheet's cells as text. A date is in ISO 8601, and a whole number in plain digits. */
export async function readWorkbook(bytes: Uint8Array): Promise<{ name: string; rows: Row[] }[]> {
  try {
    return await sheetsIn(bytes);
  } catch (error) {
    if (error instanceof FileProblem) throw error;
    throw new FileProblem('is a damaged workbook, or is cut short. Save it again.', {
      cause: error,
    });
  }
}
