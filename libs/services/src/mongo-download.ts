import path from 'node:path';
import { cached } from './download-cache.js';
import { findOnPath, runProgram } from './programs.js';

// The oldest series that Tenantry supports, so that the tests catch any use of something newer.
// MongoDB opens only files of its own series and the one before: a change here needs a migration.
const VERSION = '6.0.16';
const INSTALLERS = ['micromamba', 'mamba', 'conda'];
const PREFIX = 'environment';

async function download(folder: string): Promise<void> {
  const installer = INSTALLERS.map(findOnPath).find(Boolean);
  if (!installer) {
    throw new Error(
      `There is no mongod on the PATH, and none of ${INSTALLERS.join(', ')} to download one with.`,
    );
  }
  await runProgram(installer, [
    ...['create', '--yes', '--quiet', '--prefix', path.join(folder, PREFIX)],
    ...['--override-channels', '--channel', 'conda-forge', `mongodb=${VERSION}`],
  ]);
}

export async function findMongod(): Promise<string> {
  return (
    findOnPath('mongod') ??
    path.join(await cached(`mongodb-${VERSION}`, download), PREFIX, 'bin', 'mongod')
  );
}
