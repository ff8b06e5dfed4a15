import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { claimsShown, givePassword } from '../browser/sign-in-scene.js';
import { useChromium } from '../support/chromium.js';
import { directionsOf } from '../support/demo.js';
import { Program } from '../support/process.js';
import { QUICKLY, type Project } from './project.js';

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

/** What must hold however the project has installed Tenantry. */
export function testInstalled(project: Project) {
  const chromium = useChromium();

  test('npm warns of no engine, at first or from the lock file', async () => {
    expect(project.warnings).not.toContain('EBADENGINE');
    // A first install does not look at the bundled packages.
    const { stderr } = await project.run('npm', [
      'ci',
      '--dry-run',
      '--ignore-scripts',
      ...QUICKLY,
    ]);
    expect(stderr).not.toContain('EBADENGINE');
  });

  test('every installed package has the dependencies that it asks for', async () => {
    const { stdout } = await project.run('npm', ['ls', '--all', '--json']);
    expect(JSON.parse(stdout).problems).toBeUndefined();
  });

  test('an application can import the validator', async () => {
    const script = "console.log(Object.keys(await import('tenantry/relying-party')).join())";
    const { stdout } = await project.run('node', ['--input-type=module', '-e', script]);
    expect(stdout).toContain('RelyingParty');
  });

  test('the test kit is typed, works, and leaves no handle', async () => {
    writeFileSync(project.pathOf('kit.mts'), KIT_SCRIPT);
    const types = ['--types', 'node', '--typeRoots', path.resolve('node_modules/@types')];
    const options = ['--strict', '--module', 'nodenext', '--target', 'es2023', '--skipLibCheck'];
    await project.run('node', [
      path.resolve('node_modules/typescript/bin/tsc'),
      ...options,
      ...types,
      'kit.mts',
    ]);
    const { isUser, before, after } = JSON.parse((await project.run('node', ['kit.mjs'])).stdout);
    expect(isUser).toBe(true);
    expect(after).toEqual(before);
  }, 240_000);

  test('the installed demo signs a user in, and serves the console', async () => {
    const args = ['demo', '--url', 'http://localhost:0', '--sync-delay', '1s'];
    const demo = new Program(
      args,
      {},
      project.folder,
      project.pathOf('node_modules/.bin/tenantry'),
    );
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
}
