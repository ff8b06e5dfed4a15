import { expect, test, vi } from 'vitest';
import { freePort } from '#services';
import { UserAgent } from '../../support/user-agent.js';
import { standInForTheSystem } from './stand-ins.js';
import { Tutorial } from './tutorial.js';

vi.setConfig({ testTimeout: 300_000 });

test('Sign an application in', async () => {
  const [server, app] = [await freePort(), await freePort()];
  const tutorial = new Tutorial('sign-in', () => ({
    ':8080': `:${server}`,
    ':3000': `:${app}`,
    '(3000': `(${app}`,
  }));
  await tutorial.follow('Start the server');
  const created = await tutorial.follow('Create a tenant and a user');
  const password = /password\s+(\S+)/i.exec(created)![1]!;
  await tutorial.follow('Register the application');
  await tutorial.follow('Write the application');

  const [browser, planner] = [new UserAgent(), `http://localhost:${app}/`];
  const user = { userPrincipalName: 'user1@corp.example', password };
  expect((await browser.signIn(planner, user)).text).toBe('Hello, User One.');
  expect((await browser.open(planner)).text).toBe('Hello, User One.');

  expect(await tutorial.follow('Take the access away')).toContain('Planner');
  expect((await browser.open(planner)).asksForPassword).toBe(true);
  expect(tutorial.unfollowed).toEqual([]);
});

test('Test against Entra ID in CI', async () => {
  const tutorial = new Tutorial('ci');
  expect(await tutorial.follow('Test a script')).toMatch(/pass 1\n/);
  await expect(tutorial.follow('Give it a bad day')).rejects.toThrow(/does not exist/);
  expect(await tutorial.follow('Fix the script')).toMatch(/pass 1\n/);
  expect(tutorial.unfollowed).toEqual([]);
});

test('Run it for an organisation', async () => {
  const [server, proxy] = [await freePort(), await freePort()];
  const tutorial = new Tutorial('organisation', (root) => ({
    'id.example.com': `localhost:${proxy}`,
    ':8080': `:${server}`,
    ...Object.fromEntries(['/etc/', '/opt/', '/var/', '/usr/local/'].map((at) => [at, root + at])),
  }));
  standInForTheSystem(tutorial);
  const statusOf = (path: string) =>
    tutorial.run(`curl -s -o /dev/null -w '%{http_code}' https://localhost:${proxy}${path}`);

  await tutorial.follow('Install the service');
  await tutorial.follow('Add HTTPS');
  expect([await statusOf('/console/'), await statusOf('/metrics')]).toEqual(['200', '404']);
  expect(await tutorial.follow('Create your tenant')).toContain('admin@corp.example');
  await tutorial.follow('Back up');
  // It only warns of a setting that it does not know.
  const verify = 'systemd-analyze verify --recursive-errors=no "$ROOT"/etc/systemd/system/* 2>&1';
  expect(await tutorial.run(verify)).not.toContain('tenantry');
  await tutorial.run('tenantry user create later@corp.example');
  await tutorial.follow('Upgrade');
  expect(await tutorial.run('tenantry user list')).toContain('later@corp.example');
  await tutorial.follow('Restore');
  await expect.poll(() => statusOf('/readyz'), { timeout: 60_000 }).toBe('200');
  const users = await tutorial.run('tenantry user list');
  expect(users).toContain('admin@corp.example');
  expect(users).not.toContain('later@corp.example');
  expect(tutorial.unfollowed).toEqual([]);
});
