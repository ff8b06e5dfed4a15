import { readFile } from 'node:fs/promises';
import path from 'node:path';
import { build, type Plugin } from 'rolldown';
import { LINKED_DIR, LINKED_ENTRIES } from '#linked';

const DIST = path.dirname(LINKED_DIR);

/** These load native code, start threads from their own files, or are patched by file name. */
const LEFT_AS_THEY_ARE = /^(@node-rs\/argon2|better-sqlite3|pino-pretty|kafkajs)$/;

/** Each of our modules still finds the files that lie beside its original, wherever it is installed. */
const originalLocations: Plugin = {
  name: 'original-locations',
  load: {
    filter: { id: { include: /\.js$/, exclude: /node_modules/ } },
    handler: async (file) => {
      const relative = JSON.stringify(path.relative(LINKED_DIR, file).replaceAll(path.sep, '/'));
      const url = `new URL(${relative}, process.getBuiltinModule('node:url').pathToFileURL(__filename)).href`;
      return (await readFile(file, 'utf8')).replaceAll('import.meta.url', url);
    },
  },
};

/** Writes the linked files, and returns the paths of the modules that went into them. */
export async function link(): Promise<string[]> {
  const entries = Object.entries(LINKED_ENTRIES);
  const { output } = await build({
    input: Object.fromEntries(entries.map(([name, file]) => [name, path.join(DIST, file)])),
    platform: 'node',
    external: LEFT_AS_THEY_ARE,
    preserveEntrySignatures: 'strict',
    plugins: [originalLocations],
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
