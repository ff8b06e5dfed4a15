import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { Script } from 'node:vm';

/**
 * The build also links the program and its dependencies into a few files here, and compiles them.
 * Most of a server's start goes on finding, reading and compiling modules, so test mode runs this
 * copy. Every other server loads the installed dependencies, which an operator can audit.
 */
export const LINKED_DIR = fileURLToPath(new URL('../../../linked', import.meta.url));

/** Each entry of the linked copy, and the built module that it stands for. */
export const LINKED_ENTRIES = {
  run: 'apps/cli/src/run.js',
  'test-server': 'apps/server/src/test-kit/serve-for-tests.js',
} as const;

/**
 * Tenantry's own modules alone are also joined here, as ES modules that import the installed
 * dependencies. Outside test mode, `tenantry serve` runs this copy.
 */
export const JOINED_DIR = path.join(LINKED_DIR, 'own');

export const bytecodeFileOf = (file: string): string => `${file}.bytecode`;

/** V8 ignores bytecode that another version of it has made, and compiles the source instead. */
export function scriptOf(filename: string, cachedData?: Buffer): Script {
  const body = readFileSync(filename, 'utf8');
  const source = `(function (exports, require, module, __filename, __dirname) {${body}\n})`;
  return new Script(source, { filename, cachedData });
}

const loaded = new Map<string, { exports: unknown }>();
const requireInstalled = createRequire(import.meta.url);

function load(name: string): unknown {
  if (!name.startsWith('./')) return requireInstalled(name);
  let module = loaded.get(name);
  if (!module) {
    const file = path.join(LINKED_DIR, name);
    const bytecode = bytecodeFileOf(file);
    const script = scriptOf(file, existsSync(bytecode) ? readFileSync(bytecode) : undefined);
    loaded.set(name, (module = { exports: {} }));
    const run = script.runInThisContext() as (...scope: unknown[]) => void;
    run(module.exports, load, module, file, LINKED_DIR);
  }
  return module.exports;
}

export function loadLinked<Exports>(entry: keyof typeof LINKED_ENTRIES): Exports {
  return load(`./${entry}.cjs`) as Exports;
}

export function loadJoined<Exports>(): Promise<Exports> {
  return import(pathToFileURL(path.join(JOINED_DIR, 'run.js')).href) as Promise<Exports>;
}
