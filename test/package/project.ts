import { execFile } from 'node:child_process';
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { promisify } from 'node:util';
import { afterAll } from 'vitest';

export const QUICKLY = ['--no-audit', '--no-fund', '--prefer-offline'];

/** Another project, outside the checkout, which installs Tenantry. It lasts for one test file. */
export class Project {
  readonly folder = mkdtempSync(path.join(tmpdir(), 'tenantry-package-'));
  /** What npm warned of while it installed. */
  warnings = '';

  constructor() {
    afterAll(() => rmSync(this.folder, { recursive: true, force: true }));
  }

  pathOf(file: string) {
    return path.join(this.folder, file);
  }

  run(program: string, args: string[], cwd = this.folder) {
    const env = {
      ...process.env,
      npm_config_better_sqlite3_local_prebuilds: this.folder,
      // `npm test --silent` would otherwise pass its silence on.
      npm_config_loglevel: 'warn',
    };
    return promisify(execFile)(program, args, { cwd, env, maxBuffer: 2 ** 26 });
  }

  /** With changes that are not committed, and without what is installed. */
  copyCheckout(...alsoLeftOut: string[]) {
    const copy = this.pathOf('checkout');
    const leftOut = ['node_modules', '.git', '.cache', ...alsoLeftOut];
    cpSync('.', copy, { recursive: true, filter: (file) => !leftOut.includes(file) });
    return copy;
  }

  async install(source: string) {
    const manifest = { private: true, allowScripts: { 'better-sqlite3': true } };
    writeFileSync(this.pathOf('package.json'), JSON.stringify(manifest));
    await this.offerPrebuiltSqlite();
    this.warnings = (await this.run('npm', ['install', ...QUICKLY, source])).stderr;
  }

  /**
   * SQLite's install script takes this checkout's binary as its prebuilt one. Where it cannot
   * download one, it would otherwise compile what `npm ci` has just compiled.
   */
  private async offerPrebuiltSqlite() {
    const home = path.resolve('node_modules/better-sqlite3');
    const binary = 'build/Release/better_sqlite3.node';
    if (!existsSync(path.join(home, binary))) return;
    const { version } = JSON.parse(readFileSync(path.join(home, 'package.json'), 'utf8'));
    const { versions, platform, arch } = process;
    const name = `better-sqlite3-v${version}-node-v${versions.modules}-${platform}-${arch}.tar.gz`;
    await this.run('tar', ['-czf', name, '-C', home, binary]);
  }
}
