import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { promisify } from 'node:util';
import { onTestFinished } from 'vitest';
import { ServiceProcess } from '#services';

const CHECKOUT = path.resolve();
const PROGRAM = path.join(CHECKOUT, 'dist/apps/cli/src/main.js');

/** A fenced block. It is a file if the sentence before it says what to save it as. */
const BLOCK = /(?:as `(?<file>[^`]+)`:\n\n)?```(?<language>\w+)\n(?<text>[^]*?)```/g;

/** Follows a page of docs/tutorials as its reader would, in a scratch folder. */
export class Tutorial {
  readonly root = mkdtempSync(path.join(tmpdir(), 'tenantry-tutorial-'));
  /** This comes first on the PATH. */
  readonly bin = path.join(this.root, 'bin');
  readonly variables: NodeJS.ProcessEnv = {
    ...process.env,
    PATH: [this.bin, process.env.PATH].join(path.delimiter),
  };
  private readonly folder = path.join(this.root, 'work');
  private readonly sections = new Map<string, string>();
  private readonly running: ServiceProcess[] = [];

  /** `replacements` gives a test's own ports and paths for the page's. */
  constructor(name: string, replacements: (root: string) => Record<string, string> = () => ({})) {
    let page = readFileSync(`docs/tutorials/${name}.md`, 'utf8');
    for (const pair of Object.entries(replacements(this.root))) page = page.replaceAll(...pair);
    for (const section of page.split(/^## /m)) {
      if (section.includes('```')) this.sections.set(section.split('\n')[0]!, section);
    }
    mkdirSync(this.folder);
    // The tarball's own test installs it for real, which compiles SQLite.
    mkdirSync(path.join(this.root, 'node_modules'));
    symlinkSync(CHECKOUT, path.join(this.root, 'node_modules/tenantry'));
    this.provide(path.join(this.bin, 'tenantry'));
    onTestFinished(async () => {
      for (const service of this.running) await service.kill();
      rmSync(this.root, { recursive: true });
    });
  }

  /** The headings whose blocks have not been run. */
  get unfollowed() {
    return [...this.sections.keys()];
  }

  /** Writes a program, which by default is this checkout's `tenantry`. */
  provide(file: string, script = `exec node '${PROGRAM}' "$@"`) {
    this.save(file, `#!/bin/bash\nset -e\n${script}\n`, 0o755);
  }

  /** Runs the blocks under the next heading, and returns what they printed. */
  async follow(heading: string) {
    if (heading !== this.unfollowed[0]) throw new Error(`Next is "${this.unfollowed[0]}".`);
    const section = this.sections.get(heading)!;
    this.sections.delete(heading);
    let printed = '';
    for (const { groups } of section.matchAll(BLOCK)) {
      const { file, language, text = '' } = groups!;
      if (file) this.save(file, text);
      else if (language !== 'sh') throw new Error(`Nothing says where to save this: ${text}`);
      else if (text.includes('# keeps running')) await this.start(`exec ${text}`);
      else printed += await this.run(text);
    }
    return printed;
  }

  /** What one script exports, the next one has. */
  async run(script: string) {
    const args = this.shell(`${script}\nexport -p > ../exported`);
    const { stdout } = await promisify(execFile)('bash', args, { env: this.variables }).catch(
      (error) => Promise.reject(new Error(`${error.message}\n${error.stdout}`)),
    );
    return stdout;
  }

  private async start(script: string) {
    const service = new ServiceProcess({
      name: script,
      program: 'bash',
      args: this.shell(script),
      variables: this.variables,
      logFile: path.join(this.root, `${this.running.length}.log`),
      readyText: 'listening on',
    });
    this.running.push(service);
    await service.start();
  }

  private shell(script: string) {
    const resume = `cd '${this.folder}'\nif [ -e ../exported ]; then source ../exported; fi`;
    return ['-e', '-o', 'pipefail', '-c', `${resume}\n${script}`];
  }

  private save(file: string, text: string, mode?: number) {
    const target = path.resolve(this.folder, file);
    if (!target.startsWith(this.root)) throw new Error(`${file} is outside the scratch folder.`);
    mkdirSync(path.dirname(target), { recursive: true });
    writeFileSync(target, text, { mode });
  }
}
