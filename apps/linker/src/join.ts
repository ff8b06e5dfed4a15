import path from 'node:path';
import { build } from 'rolldown';
import { JOINED_DIR, LINKED_DIR, LINKED_ENTRIES } from '#linked';
import { originalLocations } from './original-locations.js';

/** Rolldown's own runtime is not installed with Tenantry, so it goes into the files. */
function isDependency(id: string): boolean {
  return /^[@\w]/.test(id) && !path.isAbsolute(id) && !id.startsWith('@oxc-project/runtime');
}

/** Joins Tenantry's own modules into a few files, and leaves every dependency where it is installed. */
export async function join(): Promise<void> {
  await build({
    input: { run: path.join(path.dirname(LINKED_DIR), LINKED_ENTRIES.run) },
    platform: 'node',
    external: isDependency,
    preserveEntrySignatures: 'strict',
    plugins: [originalLocations(JOINED_DIR, 'import.meta.url')],
    logLevel: 'silent',
    output: { dir: JOINED_DIR, format: 'esm', chunkFileNames: '[name].js', comments: false },
  });
}
