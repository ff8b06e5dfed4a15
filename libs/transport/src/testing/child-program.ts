import { spawn } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { onTestFinished } from 'vitest';

/** Runs a module in a new Node process, where `#name` is the built library. It prints JSON lines. */
export function startProgram(source: string, env: NodeJS.ProcessEnv = {}) {
  const child = spawn(process.execPath, ['--input-type=module', '--eval', source], {
    cwd: path.join(import.meta.dirname, '../../../..'),
    env: { ...process.env, ...env },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  return {
    child,
    exitCode: once(child, 'exit').then(([code]) => code),
    async read() {
      const { done, value } = await lines.next();
      if (done) throw new Error('The program ended without a result. Has `npm run build` run?');
      return JSON.parse(value);
    },
  };
}
