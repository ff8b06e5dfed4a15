import { createHash } from 'node:crypto';
import type { Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { SYSTEM_LOG, type Clock } from '#domain';
import { refuseUnfinishedRestore } from '#platform';
import { Keyring, type KeyringStore } from '#secrets';
import type { DirectoryStore } from '#storage';
import { checkKeys } from './check-keys.js';
import { readConsistently } from './consistent-read.js';
import {
  BackupError,
  FORMAT,
  FORMAT_VERSIONS,
  type Entry,
  type Header,
  type Line,
  type LogEnd,
} from './format.js';
import { Inspection } from './inspect-backup.js';

export interface BackupSource {
  readonly directory: DirectoryStore;
  readonly keyring: KeyringStore;
  /** With it, the backup's signing keys are unsealed as a test. */
  readonly masterKey?: Buffer;
}

const CHUNK_CHARACTERS = 64 * 1024;

/** Ends the output with a trailer, unless the entries fail first. Returns where each log ends. */
async function writeLines(
  header: Header,
  entries: AsyncIterable<Entry>,
  output: Writable,
): Promise<LogEnd[]> {
  const ends: LogEnd[] = [];

  async function* text(): AsyncIterable<string> {
    const hash = createHash('sha256');
    const encode = (line: Line): string => {
      const json = `${JSON.stringify(line)}\n`;
      hash.update(json);
      return json;
    };
    let chunk = encode({ header });
    let events = 0;
    for await (const entry of entries) {
      if ('end' in entry) ends.push(entry.end);
      if ('event' in entry) events++;
      chunk += encode(entry);
      if (chunk.length < CHUNK_CHARACTERS) continue;
      yield chunk;
      chunk = '';
    }
    const sha256 = hash.copy().digest('hex');
    yield chunk + encode({ trailer: { events, logs: ends.length, sha256 } });
  }

  await pipeline(text, createGzip(), output);
  return ends;
}

function headerOf(version: number, keys: Header['keys'], clock: Clock): Header {
  return { format: FORMAT, version, createdAt: new Date(clock.now()).toISOString(), keys };
}

/**
 * Ends the output, and returns where each log ends. What a restore would refuse gets no trailer,
 * and is rejected here.
 */
export async function writeBackup(
  { directory, keyring, masterKey }: BackupSource,
  output: Writable,
  clock: Clock,
): Promise<LogEnd[]> {
  const keys = await keyring.list();
  refuseUnfinishedRestore(keys);
  if (!(await directory.head(SYSTEM_LOG))) {
    throw new BackupError('There is no data to back up. See --mongo-url and --namespace.');
  }
  // A wrong key is named before any work is done.
  if (masterKey) Keyring.from(keys, masterKey);
  const header = headerOf(FORMAT_VERSIONS.whole, keys, clock);

  async function* entries(): AsyncIterable<Entry> {
    const inspection = new Inspection();
    for await (const entry of readConsistently(directory)) {
      inspection.add(entry);
      yield entry;
    }
    checkKeys(inspection.contents(header), masterKey);
  }
  return writeLines(header, entries(), output);
}

/** As `writeBackup`, but the file has nothing of other tenants, and none of the server's keys. */
export function writeTenantBackup(
  directory: DirectoryStore,
  tenantId: string,
  output: Writable,
  clock: Clock,
): Promise<LogEnd[]> {
  const header = { ...headerOf(FORMAT_VERSIONS.tenant, [], clock), tenantId };

  async function* entries(): AsyncIterable<Entry> {
    const inspection = new Inspection();
    for await (const entry of readConsistently(directory, tenantId)) {
      inspection.add(entry);
      if (('end' in entry ? entry.end.log : entry.event.tenant) === tenantId) yield entry;
    }
    yield { registration: inspection.tenantContents(header, tenantId).registration };
  }
  return writeLines(header, entries(), output);
}
