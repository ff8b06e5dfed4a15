import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import path from 'node:path';
import { SettingsError } from './settings.js';

/** The files in the data directory, besides the stores. */
export const DATA_FILES = {
  masterKey: 'master.key',
  operatorToken: 'operator.token',
  authority: 'ca.pem',
  tls: 'tls.json',
  /** `{url, pid}` while the directory runs, so that commands can find it. */
  server: 'server.json',
} as const;

export function prepareDataDir(dataDir: string): void {
  try {
    fs.mkdirSync(dataDir, { recursive: true, mode: 0o700 });
    // A mounted volume may belong to someone else. The files in it are owner-only all the same.
    if (fs.statSync(dataDir).uid === process.getuid?.()) fs.chmodSync(dataDir, 0o700);
    fs.accessSync(dataDir, fs.constants.W_OK);
  } catch (error) {
    throw new SettingsError(`--data-dir: cannot use ${dataDir} (${(error as Error).message}).`);
  }
}

function throughDraft(file: string, content: string, publish: (draft: string) => void): void {
  const draft = `${file}.${randomUUID()}.tmp`;
  try {
    fs.writeFileSync(draft, content, { mode: 0o600, flush: true });
    publish(draft);
  } finally {
    fs.rmSync(draft, { force: true });
  }
  if (process.platform === 'win32') return;
  const folder = fs.openSync(path.dirname(file), 'r');
  fs.fsyncSync(folder);
  fs.closeSync(folder);
}

/** Owner-only, durable, and never seen half written. */
export function writePrivateFile(file: string, content: string): void {
  throughDraft(file, content, (draft) => fs.renameSync(draft, file));
}

/** The same, unless the file exists. Of processes that race, one wins. */
export function createPrivateFile(file: string, content: string): void {
  throughDraft(file, content, (draft) => {
    try {
      fs.linkSync(draft, file);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
    }
  });
}

export interface LocalServer {
  readonly url: string;
  readonly pid: number;
}

/** The server that is running on this data directory, if one is. */
export function localServer(dataDir: string): LocalServer | undefined {
  try {
    const file = path.join(dataDir, DATA_FILES.server);
    const server = JSON.parse(fs.readFileSync(file, 'utf8')) as LocalServer;
    // Signal 0 only asks whether the process exists: a killed server leaves its file behind.
    process.kill(server.pid, 0);
    return server;
  } catch {
    return undefined;
  }
}
