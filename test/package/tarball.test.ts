import { execFile } from 'node:child_process';
import {
  cpSync,
  existsSync,
  readFileSync,
  mkdtempSync,
  readdirSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { useChromium } from '../support/chromium.js';
import { directionsOf } from '../support/demo.js';
import { Program } from '../support/process.js';
import { claimsShown, givePassword } from '../browser/sign-in-scene.js';

const chromium = useChromium();
const folder = mkdtempSync(path.join(tmpdir(), 'tenantry-package-'));
let packed: { filename: string; files: { path: string }[] };

const env = { ...process.env, npm_config_better_sqlite3_local_prebuilds: folder };

async function run(program: string, args: string[], cwd = folder) {
  return (await promisify(execFile)(program, args, { cwd, env, maxBuffer: 2 ** 26 })).stdout;
}

/** Before npm 11, packing rebuilds `dist`, which the other suites are running. */
function copyOfCheckout() {
  const copy = path.join(folder, 'checkout');
  const isLeftOut = (file: string) => ['node_modules', '.git', '.cache'].includes(file);
  cpSync('.', copy, { recursive: true, filter: (file) => !isLeftOut(file) });
  symlinkSync(path.resolve('node_modules'), path.join(copy, 'node_modules'));
  return copy;
}

/**
 * SQLite's install script takes this checkout's binary as its prebuilt one. Where it cannot
 * download one, it would otherwise compile what `npm ci` has just compiled.
 */
async function offerPrebuiltSqlite() {
  const home = path.resolve('node_modules/better-sqlite3');
  const binary = 'build/Release/better_sqlite3.node';
  if (!existsSync(path.join(home, binary))) return;
  const { version } = JSON.parse(readFileSync(path.join(home, 'package.json'), 'utf8'));
  const { versions, platform, arch } = process;
  const name = `better-sqlite3-v${version}-node-v${versions.modules}-${platform}-${arch}.tar.gz`;
  await run('tar', ['-czf', name, '-C', home, binary]);
}

beforeAll(async () => {
  const pack = ['pack', '--json', '--ignore-scripts', '--pack-destination', folder];
  // Before npm 11, `prepare` runs all the same and prints ahead of the JSON.
  const printed = await run('npm', pack, copyOfCheckout());
  [packed] = JSON.parse(printed.slice(printed.search(/^\[$/m)));
  const manifest = { private: true, allowScripts: { 'better-sqlite3': true } };
  writeFileSync(path.join(folder, 'package.json'), JSON.stringify(manifest));
  await offerPrebuiltSqlite();
  const quickly = ['--no-audit', '--no-fund', '--prefer-offline'];
  await run('npm', ['install', ...quickly, `./${packed.filename}`]);
});

afterAll(() => rmSync(folder, { recursive: true, force: true }));

test('the tarball holds the program and its docs, and no test, source or benchmark', () => {
  const files = packed.files.map((file) => file.path);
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

test('an application can import the validator', async () => {
  const script = "console.log(Object.keys(await import('tenantry/relying-party')).join())";
  expect(await run('node', ['--input-type=module', '-e', script])).toContain('RelyingParty');
});

const KIT_SCRIPT = `
import { startTenantry, type Tokens } from 'tenantry/testing';

// Standard output and error are pipes here, and Node opens each on its first use.
void [process.stdout, process.stderr];
// The module loader may still be closing a file, which is a request and not a handle.
const before = process.getActiveResourcesInfo().filter((name) => !name.includes('Req'));
const server = await startTenantry();
const tenant = await server.createTenant({ users: [{ userPrincipalName: 'user1' }] });
const tokens: Tokens = await tenant.tokenFor({ user: 'user1', scope: 'User.Read' });
const headers = { authorization: \`Bearer \${tokens.accessToken}\`, connection: 'close' };
const me = (await (await fetch(\`\${server.url}/v1.0/me\`, { headers })).json()) as { id: string };
await server.stop();
const after = process.getActiveResourcesInfo();
console.log(JSON.stringify({ isUser: me.id === tenant.users[0]?.id, before, after }));

// @ts-expect-error A token needs a scope.
void (() => tenant.tokenFor({ user: 'user1' }));
// @ts-expect-error A password is text.
void (tenant.admin.password satisfies number);
`;

test('the test kit is typed, works, and leaves no handle', async () => {
  writeFileSync(path.join(folder, 'kit.mts'), KIT_SCRIPT);
  const types = ['--types', 'node', '--typeRoots', path.resolve('node_modules/@types')];
  const options = ['--strict', '--module', 'nodenext', '--target', 'es2023', '--skipLibCheck'];
  await run('node', [
    path.resolve('node_modules/typescript/bin/tsc'),
    ...options,
    ...types,
    'kit.mts',
  ]);
  const { isUser, before, after } = JSON.parse(await run('node', ['kit.mjs']));
  expect(isUser).toBe(true);
  expect(after).toEqual(before);
}, 240_000);

test('the installed demo signs a user in, and serves the console', async () => {
  const args = ['demo', '--url', 'http://localhost:0', '--sync-delay', '1s'];
  const demo = new Program(args, {}, folder, path.join(folder, 'node_modules/.bin/tenantry'));
  onTestFinished(async () => void (await demo.stop('SIGKILL')));
  const site = (await directionsOf(demo))('4. Sign in');

  const page = await chromium.newPage();
  await page.goto(site.Open!);
  await page.click('#sign-in');
  await givePassword(page, site['User name']!, site.Password);
  expect(await claimsShown(page)).toContain(site['User name']);

  expect(demo.stdout).toContain('the application has the account, disabled');
  await page.goto((await demo.printed(/http:\S+\/console$/m))[0]);
  await page.getByLabel('Operator token').waitFor();
  expect(await demo.stop('SIGINT')).toBe(0);
});

test("without SQLite's driver, the server says what is missing and what to do", async () => {
  const modules = path.join(folder, 'node_modules');
  for (const name of readdirSync(modules).filter((name) => name.startsWith('better-sqlite3'))) {
    const [present, aside] = [path.join(modules, name), path.join(folder, name)];
    renameSync(present, aside);
    onTestFinished(() => renameSync(aside, present));
  }
  const args = ['serve', '--url', 'http://localhost:0'];
  const server = new Program(args, {}, folder, path.join(modules, '.bin/tenantry'));
  onTestFinished(async () => void (await server.stop('SIGKILL')));
  expect(await server.exited).toBe(1);
  expect(server.stderr).toMatch(
    /^error: SQLite's driver, .* \(Cannot find module '\S+'\)\. Install .*\n$/,
  );
});
