import { createReadStream } from 'node:fs';
import { fold } from '#domain';
import { MOST_SHEET_BYTES } from '#sheets';
import { encodingNamed, nameOfFile, printable, readFailure, UsageError } from '#terminal';
import {
  readSheet,
  targetNamed,
  TARGETS,
  type Column,
  type Sheet,
  type SheetOptions,
} from '#user-import';

export interface SheetFlags extends SheetOptions {
  readonly map?: readonly string[];
}

/** It stops just past the limit, which is enough for the reader to refuse the file. */
async function bytesOf(file: string): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of (file === '-'
    ? process.stdin
    : createReadStream(file)) as AsyncIterable<Buffer>) {
    chunks.push(chunk);
    if ((size += chunk.length) > MOST_SHEET_BYTES) break;
  }
  return Buffer.concat(chunks);
}

/** The column that is named takes the property from any other that was thought to hold it. */
function remapped(columns: readonly Column[], flag: string): Column[] {
  const [, heading = '', property = ''] = /^(.*)=(.*)$/s.exec(flag) ?? [];
  const refusal = (cause: string): Error => new UsageError(printable(`--map ${flag}: ${cause}`));
  if (!heading) throw refusal('write it as "Team=department".');
  const named = columns.findIndex((column) => fold(column.heading) === fold(heading.trim()));
  const at = named < 0 && /^\d+$/.test(heading) ? Number(heading) - 1 : named;
  if (!columns[at])
    throw refusal(`the columns are ${columns.map((each) => `"${each.heading}"`).join(', ')}.`);
  const target = targetNamed(property);
  if (property && !target) throw refusal(`the properties are ${TARGETS.join(', ')}.`);
  return columns.map((column, index) => {
    if (index === at) return { heading: column.heading, target };
    return column.target === target ? { heading: column.heading } : column;
  });
}

export async function loadSheet(file: string, flags: SheetFlags): Promise<Sheet> {
  const encoding = flags.encoding && encodingNamed(flags.encoding);
  const sheet = await bytesOf(file)
    .then((bytes) => readSheet(bytes, { encoding, sheet: flags.sheet }))
    .catch((error: unknown) => {
      throw readFailure(nameOfFile(file), error);
    });
  const others = flags.sheet === undefined && sheet.others.length > 0;
  const advice = others ? [`Choose another with --sheet: ${sheet.others.join(', ')}.`] : [];
  return {
    ...sheet,
    columns: (flags.map ?? []).reduce(remapped, sheet.columns),
    notes: [...sheet.notes, ...advice],
  };
}
