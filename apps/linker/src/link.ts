import path from 'node:path';
import { build } from 'rolldown';
import { LINKED_DIR, LINKED_ENTRIES } from '#linked';
import { originalLocations } from './original-locations.js';

const DIST = path.dirname(LINKED_DIR);

/** These load native code, start threads from their own files, or are patched by file name. */
const LEFT_AS_THEY_ARE = /^(@node-rs\/argon2|better-sqlite3|pino-pretty|kafkajs)$/;

/** Writes the linked files, and returns the paths of the modules that went into them. */
export async function link(): Promise<string[]> {
  const entries = Object.entries(LINKED_ENTRIES);
  const { output } = await build({
    input: Object.fromEntries(entries.map(([name, file]) => [name, path.join(DIST, file)])),
    platform: 'node',
    external: LEFT_AS_THEY_ARE,
    preserveEntrySignatures: 'strict',
    plugins: [
      originalLocations(
        LINKED_DIR,
        "process.getBuiltinModule('node:url').pathToFileURL(__filename)",
      ),
    ],
    // Nest and MongoDB's driver name optional packages that are not installed, which it warns of.
    logLevel: 'silent',
    output: {
      dir: LINKED_DIR,
      format: 'cjs',
      strict: true,
      dynamicImportInCjs: false,
      entryFileNames: '[name].cjs',
      chunkFileNames: '[name].cjs',
      comments: false,
    },
  });
  return output.flatMap((file) => (file.type === 'chunk' ? file.moduleIds : []));
}
