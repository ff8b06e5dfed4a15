import { createHash } from 'node:crypto';
import { pipeline, type Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import {
  BackupError,
  FORMAT,
  FORMAT_VERSIONS,
  type Entry,
  type Header,
  type Line,
} from './format.js';
import { hasConvertedLineEnds, holdsNoBackup, notABackup } from './not-a-backup.js';

const NEWLINE = 0x0a;
const LONGEST_LINE = 64 * 2 ** 20;

const truncated = (): BackupError =>
  new BackupError('The backup is truncated: its end is missing.');

export function damaged(reason: string): BackupError {
  return new BackupError(`The backup is damaged: ${reason}.`);
}

/** `start` and `last` are the first and the latest pieces that were read of the file. */
function explain(error: unknown, start: Buffer, last: Buffer): unknown {
  const { code, message } = error as NodeJS.ErrnoException;
  if (!code?.startsWith('Z_')) return error;
  if (hasConvertedLineEnds(start)) {
    return damaged('its line ends were converted on the way. Copy it again, as binary');
  }
  if (start.length === 0 || message === 'incorrect header check') return notABackup(start);
  if (code !== 'Z_BUF_ERROR') return damaged(`it does not decompress (${message})`);
  // To gzip, one byte too many looks like a further part that was cut short.
  return last.at(-1) === NEWLINE
    ? new BackupError('The backup is truncated, or a line break was added at its end.')
    : truncated();
}

/** Yields each line as bytes and with its newline, since the checksum is of those. */
async function* linesOf(input: Readable): AsyncIterable<Buffer> {
  let start: Buffer = Buffer.alloc(0);
  let last = start;
  input.once('data', (chunk: Buffer) => (start = chunk));
  input.on('data', (chunk: Buffer) => (last = chunk));
  // A failure reaches the loop below, through the stream that it reads.
  const chunks = pipeline(input, createGunzip({ chunkSize: 2 ** 18 }), () => undefined);
  let rest = Buffer.alloc(0);
  try {
    for await (const chunk of chunks) {
      rest = Buffer.concat([rest, chunk as Buffer]);
      for (let end; (end = rest.indexOf(NEWLINE) + 1) > 0; rest = rest.subarray(end)) {
        yield rest.subarray(0, end);
      }
      if (rest.length > LONGEST_LINE) throw damaged('a line is too long');
    }
  } catch (error) {
    throw explain(error, start, last);
  }
  if (rest.length > 0) yield rest;
}

function parse(bytes: Buffer): Line | undefined {
  try {
    const line: unknown = JSON.parse(bytes.toString());
    const [value] = Object.values(line as object) as unknown[];
    return typeof value === 'object' && value !== null ? (line as Line) : undefined;
  } catch {
    return undefined;
  }
}

function headerOf(line: Line | undefined, bytes: Buffer): Header {
  if (!line || !('header' in line) || line.header.format !== FORMAT) throw holdsNoBackup(bytes);
  if (bytes.includes('\r\n')) throw damaged('it was unpacked, and its line ends were converted');
  const { version, keys, tenantId } = line.header;
  if (version > FORMAT_VERSIONS.tenant) {
    throw new BackupError(
      `The backup is in format ${version}, and this release reads formats up to ` +
        `${FORMAT_VERSIONS.tenant}. Restore it with the release that wrote it, or a later one.`,
    );
  }
  if (tenantId !== undefined) return line.header;
  if (!Array.isArray(keys) || keys.length === 0) throw damaged('it has no data keys');
  return line.header;
}

/** Hands over each entry, and rejects in the end unless the trailer vouches for all of them. */
export async function readBackup(
  input: Readable,
  take: (entry: Entry) => Promise<void> | void,
  seeHeader?: (header: Header) => void,
): Promise<Header> {
  const hash = createHash('sha256');
  const counts = { lines: 0, events: 0, logs: 0 };
  let header: Header | undefined;
  let whole = false;
  for await (const bytes of linesOf(input)) {
    const line = parse(bytes);
    counts.lines++;
    if (!header) {
      header = headerOf(line, bytes);
      seeHeader?.(header);
    } else if (whole) throw damaged('something follows its trailer');
    else if (line && 'trailer' in line) {
      const { sha256, events, logs } = line.trailer;
      whole = sha256 === hash.copy().digest('hex');
      if (!whole) throw damaged('its checksum does not match');
      if (events !== counts.events || logs !== counts.logs) throw damaged('its counts are wrong');
    } else if (line && ('event' in line || 'end' in line)) {
      counts['event' in line ? 'events' : 'logs']++;
      await take(line);
    } else if (line && 'registration' in line) {
      await take(line);
    } else {
      throw bytes.at(-1) === NEWLINE ? damaged(`line ${counts.lines} is unreadable`) : truncated();
    }
    hash.update(bytes);
  }
  if (!header) throw holdsNoBackup(Buffer.alloc(0));
  if (!whole) throw truncated();
  return header;
}
