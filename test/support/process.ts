import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';

export const TENANTRY = fileURLToPath(new URL('../../dist/apps/cli/src/main.js', import.meta.url));

/** The same program, as the build has linked it for a quicker start. */
export const LINKED = fileURLToPath(new URL('linked/main.js', import.meta.url));

export type Variables = Record<string, string | undefined>;

/**
 * A program inherits none of the machine's Tenantry settings. It talks only to loopback, so it
 * needs no extra certificate authorities either, which Node would parse at every start.
 */
const NOT_INHERITED = /^(TENANTRY_|NODE_EXTRA_CA_CERTS$)/;

export function environmentWith(variables: Variables): Variables {
  const inherited = Object.entries(process.env).filter(([name]) => !NOT_INHERITED.test(name));
  return { ...Object.fromEntries(inherited), ...variables };
}

const running = new Set<ChildProcess>();
process.on('exit', () => running.forEach((child) => child.kill('SIGKILL')));

/** The built `tenantry` program, in a process of its own. */
export class Program {
  stdout = '';
  stderr = '';
  readonly child: ChildProcess;
  /** The exit code, or null after a signal. */
  readonly exited: Promise<number | null>;

  constructor(args: string[], variables: Variables = {}, cwd?: string, program = LINKED) {
    const env = environmentWith(variables);
    this.child = spawn(process.execPath, [program, ...args], { env, cwd });
    this.child.stdout!.setEncoding('utf8').on('data', (text) => (this.stdout += text));
    this.child.stderr!.setEncoding('utf8').on('data', (text) => (this.stderr += text));
    running.add(this.child);
    this.exited = once(this.child, 'close').then(([code]) => {
      running.delete(this.child);
      return code;
    });
  }

  get pid(): number | undefined {
    return this.child.pid;
  }

  get running(): boolean {
    return running.has(this.child);
  }

  /** Waits until standard output matches, and fails if the program ends first. */
  printed(pattern: RegExp): Promise<RegExpExecArray> {
    return new Promise((resolve, reject) => {
      const look = () => {
        const match = pattern.exec(this.stdout);
        if (match) resolve(match);
      };
      this.child.stdout!.on('data', look);
      look();
      void this.exited.then((code) => reject(new Error(`Exited with ${code}: ${this.stderr}`)));
    });
  }

  stop(signal: NodeJS.Signals = 'SIGTERM'): Promise<number | null> {
    this.child.kill(signal);
    return this.exited;
  }
}

/** Runs a command to its end. */
export async function tenantry(args: string[], variables: Variables = {}, input = '') {
  const program = new Program(args, variables);
  program.child.stdin!.on('error', () => undefined).end(input);
  const code = await program.exited;
  return { code, stdout: program.stdout, stderr: program.stderr };
}
