import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { bytecodeFileOf, LINKED_DIR, scriptOf } from '#linked';
import { join } from './join.js';
import { licencesOf } from './licences.js';
import { link } from './link.js';

// The build's last step. It writes the linked copy of the program, which `#linked` loads.

function compile(file: string): void {
  setFlagsFromString('--no-lazy');
  const script = scriptOf(file);
  // V8 accepts bytecode only under the flags that were set when it was saved.
  setFlagsFromString('--lazy');
  writeFileSync(bytecodeFileOf(file), script.createCachedData());
}

rmSync(LINKED_DIR, { recursive: true, force: true });
const modules = await link();
for (const name of readdirSync(LINKED_DIR)) compile(path.join(LINKED_DIR, name));
await join();
writeFileSync(path.join(LINKED_DIR, 'LICENSES.txt'), licencesOf(modules));
