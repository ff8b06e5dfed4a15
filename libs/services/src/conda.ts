import path from 'node:path';
import { cached } from './download-cache.js';
import { findOnPath, runProgram } from './programs.js';

const INSTALLERS = ['micromamba', 'mamba', 'conda'];
const PREFIX = 'environment';

/** Fetches conda-forge's package into the cache, and returns the folder that it is installed in. */
export async function fetchCondaPackage(
  name: string,
  version: string,
  program = name,
): Promise<string> {
  const download = async (folder: string): Promise<void> => {
    const installer = INSTALLERS.map(findOnPath).find(Boolean);
    if (!installer) {
      throw new Error(
        `There is no ${program} on the PATH, and none of ${INSTALLERS.join(', ')} to download one with.`,
      );
    }
    await runProgram(installer, [
      'create',
      '--yes',
      '--quiet',
      '--prefix',
      path.join(folder, PREFIX),
      '--override-channels',
      '--channel',
      'conda-forge',
      `${name}=${version}`,
    ]);
  };
  return path.join(await cached(`${name}-${version}`, download), PREFIX);
}

/** Finds a program on the PATH, or else fetches conda-forge's package of it into the cache. */
export async function findCondaProgram(
  program: string,
  name: string,
  version: string,
): Promise<string> {
  return (
    findOnPath(program) ??
    path.join(await fetchCondaPackage(name, version, program), 'bin', program)
  );
}
