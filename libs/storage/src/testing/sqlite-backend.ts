import { mkdtempSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { openSqliteStores } from '../index.js';
import type { Backend } from './fixtures.js';

export function sqliteBackend(): Backend & { dataDir: string } {
  const dataDir = mkdtempSync(path.join(tmpdir(), 'tenantry-stores-'));
  return {
    dataDir,
    open: (clock) => openSqliteStores({ dataDir, withDirectory: true, clock }),
    remove: () => rm(dataDir, { recursive: true, force: true }),
  };
}
