import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import path from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { localServer } from '#settings';
import { demoFolder, directionsOf } from '../support/demo.js';
import { eventually } from '../support/eventually.js';
import { Api } from '../support/http.js';
import { UserAgent } from '../support/user-agent.js';

const DOMAIN = 'awesomecomputers.onmicrosoft.com';

test('Ctrl-C during a long wait exits 0, and the next run mends and keeps what it finds', async () => {
  const { folder, start } = demoFolder();
  const dataDir = path.join(folder, '.tenantry-demo');
  const first = start(['--sync-delay', '1h']);
  await first.printed(/The STS answers 400 ACS50001[^]*sync flush/);
  expect(first.stdout).not.toContain('Live');

  const rival = start([]);
  expect([await rival.exited, rival.stderr]).toEqual([1, expect.stringMatching(/already serving/)]);

  const token = readFileSync(path.join(dataDir, 'operator.token'), 'utf8').trim();
  const api = (output: string) =>
    new Api(/listening on (\S+)/.exec(output)![1]!, {
      authorization: `Bearer ${token}`,
      'tenantry-tenant': DOMAIN,
    });
  const before = api(first.stdout);
  await before.patch(`/v1.0/users/admin@${DOMAIN}`, { city: 'Kept' });
  await before.delete(`/v1.0/users/sample.user@${DOMAIN}`);
  await before.post(`/ops/v1/tenants/${DOMAIN}/sync/pause`);
  // As under `npm start`, where both the terminal and npm send it.
  first.child.kill('SIGINT');
  expect([await first.stop('SIGINT'), first.stderr]).toEqual([0, '']);

  const second = start([], { TENANTRY_SYNC_DELAY: '0' });
  const section = await directionsOf(second);
  const { Open: url, 'User name': userPrincipalName, Password: password } = section('4. Sign in');
  const agent = new UserAgent();
  const post = await agent.signIn(`${url}/sign-in`, {
    userPrincipalName: userPrincipalName!,
    password,
  });
  expect((await agent.submit(post)).words).toContain('Signed in as Sample User');

  const sample = section('OpenID Connect').Open!;
  const consent = await agent.open(`${sample}/sign-in`);
  const profile = await agent.submit(consent, { consent: 'accept' });
  expect(profile.words).toContain(`userPrincipalName ${userPrincipalName}`);
  const forged = await new UserAgent().open(`${sample}/signin-oidc?code=x&state=y`);
  expect(forged.words).toContain('did not begin this sign-in');
  await api(second.stdout).post(`/v1.0/users/${userPrincipalName}/revokeSignInSessions`);
  expect((await agent.open(sample)).words).toContain('The directory answered 401');

  expect(second.stdout).toMatch(/has the account, active[^]*has the account, disabled/);
  const accounts = section('5. Provision').Open!;
  expect((await agent.open(accounts)).words).toMatch(
    /Provisioned User \S+ Disabled Latest changes Disabled provisioned.* Created provisioned/,
  );
  // The server's own port stands for all the others on loopback.
  const graph = api(second.stdout);
  const [{ id }] = await graph.list(
    "/v1.0/servicePrincipals?$filter=displayName eq 'Provisioning Sample'",
  );
  const elsewhere = `http://127.0.0.1:${new URL(graph.base).port}/scim/v2`;
  const refusal = await graph.send(
    'POST',
    `/v1.0/servicePrincipals/${id}/synchronization/jobs/validateCredentials`,
    { credentials: [{ key: 'BaseAddress', value: elsewhere }] },
  );
  expect(refusal.text).toContain('--allow-outbound');

  const admin = await api(second.stdout).get(`/v1.0/users/admin@${DOMAIN}?$select=city`);
  expect(admin.city).toBe('Kept');
  expect([await second.stop(), second.stderr]).toEqual([0, '']);

  expect(readdirSync(folder)).toEqual(['.tenantry-demo']);
  const stored = readdirSync(dataDir).map((name) =>
    readFileSync(path.join(dataDir, name), 'latin1'),
  );
  const key = section('2. Create')['Symmetric key']!;
  expect([key, password!].filter((secret) => stored.join().includes(secret))).toEqual([]);
}, 120_000);

test('it stops when `npm start` is told to, whichever shell stands between', async () => {
  const { folder } = demoFolder();
  const flags = ['--url', 'http://localhost:0', '--data-dir', folder];
  const npm = spawn('npm', ['start', '--no-update-notifier', '--', ...flags], { stdio: 'ignore' });
  onTestFinished(() => {
    npm.kill('SIGKILL');
    const left = localServer(folder);
    if (left) process.kill(left.pid, 'SIGKILL');
  });
  await eventually(() => expect(localServer(folder)).toBeDefined(), 60_000);
  npm.kill('SIGTERM');
  await eventually(() => expect(existsSync(path.join(folder, 'server.json'))).toBe(false));
}, 120_000);

test('a busy port gets a message, with what to do', async () => {
  const occupant = createServer().listen(0, '127.0.0.1');
  onTestFinished(() => void occupant.close());
  await once(occupant, 'listening');
  const url = `http://127.0.0.1:${(occupant.address() as AddressInfo).port}`;
  const demo = demoFolder().start(['--url', url]);
  expect(await demo.exited).toBe(1);
  expect(demo.stderr).toMatch(/^error: The port of .* is already in use.*--url.*\n$/);
});

test("it keeps out of a real server's data", async () => {
  const { folder, run, start } = demoFolder();
  const server = run(['serve']);
  await server.printed(/listening on/);
  await server.stop();
  const demo = start([], { TENANTRY_DATA_DIR: '.tenantry' });
  expect([await demo.exited, demo.stderr]).toEqual([1, expect.stringMatching(/did not make/)]);
  expect(existsSync(path.join(folder, '.tenantry', 'demo.txt'))).toBe(false);

  const clustered = start(['--mongo-url', 'mongodb://localhost:1'], {
    TENANTRY_MASTER_KEY: Buffer.alloc(32).toString('base64'),
  });
  expect([await clustered.exited, clustered.stderr]).toEqual([2, expect.stringMatching(/mongo/)]);
});
