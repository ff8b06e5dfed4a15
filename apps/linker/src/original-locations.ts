import { readFile } from 'node:fs/promises';
import path from 'node:path';
import type { Plugin } from 'rolldown';

/**
 * Lets each of our modules still find the files that lie beside its original, once it has moved to `folder`.
 * `ownUrl` is the expression by which a file there knows its own URL.
 */
export function originalLocations(folder: string, ownUrl: string): Plugin {
  return {
    name: 'original-locations',
    load: {
      filter: { id: { include: /\.js$/, exclude: /node_modules/ } },
      handler: async (file) => {
        const relative = JSON.stringify(path.relative(folder, file).replaceAll(path.sep, '/'));
        const url = `new (process.getBuiltinModule('node:url').URL)(${relative}, ${ownUrl}).href`;
        return (await readFile(file, 'utf8')).replaceAll('import.meta.url', url);
      },
    },
  };
}
