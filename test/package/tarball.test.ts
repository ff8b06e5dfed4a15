import { cpSync, readdirSync, readFileSync, renameSync } from 'node:fs';
import path from 'node:path';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { Program } from '../support/process.js';
import { testInstalled } from './installed.js';
import { Project } from './project.js';

const project = new Project();
let packed: { filename: string; files: { path: string }[] };

/** A copy of the checkout as `prepare` leaves it, with the packages that npm bundles. */
async function preparedCopy() {
  const copy = project.copyCheckout();
  const { packages } = JSON.parse(readFileSync('package-lock.json', 'utf8'));
  for (const [folder, { inBundle }] of Object.entries<{ inBundle?: boolean }>(packages)) {
    if (inBundle) cpSync(folder, path.join(copy, folder), { recursive: true });
  }
  await project.run('node', ['dist/apps/linker/src/record-overrides.js'], copy);
  // Before npm 11, packing would build again, even with `--ignore-scripts`.
  await project.run('npm', ['pkg', 'delete', 'scripts.prepare'], copy);
  return copy;
}

beforeAll(async () => {
  const pack = ['pack', '--json', '--pack-destination', project.folder];
  [packed] = JSON.parse((await project.run('npm', pack, await preparedCopy())).stdout);
  await project.install(`./${packed.filename}`);
});

test('the tarball holds the program and its docs, and no test, source or benchmark', () => {
  const files = packed.files
    .map((file) => file.path)
    .filter((file) => !file.startsWith('node_modules/'));
  expect(files).toEqual(
    expect.arrayContaining([
      'README.md',
      'LICENSE',
      'docs/settings.md',
      'dist/linked/LICENSES.txt',
    ]),
  );
  expect(
    files.filter((file) => /\.test\.|\/testing\/|^(apps|libs|dist\/bench)\//.test(file)),
  ).toEqual([]);
});

testInstalled(project);

test("without SQLite's driver, the server says what is missing and what to do", async () => {
  const modules = project.pathOf('node_modules');
  for (const name of readdirSync(modules).filter((name) => name.startsWith('better-sqlite3'))) {
    const [present, aside] = [path.join(modules, name), project.pathOf(name)];
    renameSync(present, aside);
    onTestFinished(() => renameSync(aside, present));
  }
  const args = ['serve', '--url', 'http://localhost:0'];
  const server = new Program(args, {}, project.folder, path.join(modules, '.bin/tenantry'));
  onTestFinished(async () => void (await server.stop('SIGKILL')));
  expect(await server.exited).toBe(1);
  expect(server.stderr).toMatch(
    /^error: SQLite's driver, .* \(Cannot find module '\S+'\)\. Install .*\n$/,
  );
});
