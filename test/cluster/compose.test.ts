import { execFile } from 'node:child_process';
import { mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import { MongoClient } from 'mongodb';
import { afterAll, beforeAll, expect, inject, test } from 'vitest';
import { freePort, LOOPBACK, ServiceProcess } from '#services';
import { ROLE_NAMES, type RoleName } from '#settings';
import { roleOfPath } from '../../apps/demo/src/index.js';
import { findMongod } from '../../libs/services/src/mongo-download.js';
import { keepsakes } from '../e2e/backup/keepsakes.js';
import { createScene } from '../e2e/provisioning/scene.js';
import { REPLY } from '../e2e/sign-in/scene.js';
import { secretAt, SERVICES } from '../interop/compose-file.js';
import { Deployment } from '../support/deployment.js';
import { Api } from '../support/http.js';
import { tenantry, TENANTRY, type Variables } from '../support/process.js';
import { PASSWORD } from '../support/tenant.js';
import { UserAgent } from '../support/user-agent.js';
import { recovers } from './cluster-deployment.js';

// Compose's services as plain processes: its scripts, commands, settings, MongoDB users and
// Caddyfile, with only the addresses and folders changed.

const deployment = new Deployment();
const inFolder = (...names: string[]) => path.join(deployment.dataDir, ...names);
const secrets = inFolder('secrets');
const secret = (name: string) => readFileSync(path.join(secrets, name), 'utf8').trim();
const ports = {} as Record<RoleName | 'mongo' | 'proxy', number>;
const addressOf = (name: keyof typeof ports) => `http://${LOOPBACK}:${ports[name]}`;
const processes = new Map<string, ServiceProcess>();

const node = (args: string[], env = {}) => promisify(execFile)(process.execPath, args, { env });
const runJob = (name: string, ...more: string[]) =>
  node([SERVICES[name].entrypoint[1], secrets, ...more]);
const generateSecrets = () => runJob('secrets', `${LOOPBACK}:${ports.mongo}`);
const checkHealth = (role: RoleName) =>
  node(['deploy/healthcheck.mjs'], { TENANTRY_LISTEN: addressOf(role) });

function start(
  name: string,
  [program, ...args]: string[],
  readyText: string,
  variables?: Variables,
) {
  const logFile = inFolder(`${name}.log`);
  const command = { name, program: program!, args, variables, logFile, readyText };
  processes.set(name, new ServiceProcess(command));
  return processes.get(name)!.start();
}

function variablesOf(service: string) {
  const local: Record<string, string> = {
    TENANTRY_URL: deployment.urls.directory,
    TENANTRY_KAFKA_BROKERS: inject('kafkaBrokers').join(),
    TENANTRY_DIRECTORY_INTERNAL_URL: addressOf('directory'),
    TENANTRY_STS_INTERNAL_URL: addressOf('sts'),
    TENANTRY_DATA_DIR: path.join(secrets, 'shared'),
    TENANTRY_SYNC_DELAY: '0',
  };
  const entries = Object.entries<string>(SERVICES[service].environment).map(([name, value]) => [
    name,
    name.endsWith('_FILE') ? path.join(secrets, secretAt(service, value)) : (local[name] ?? value),
  ]);
  return { TENANTRY_DATA_DIR: inFolder(service), ...Object.fromEntries(entries) };
}

async function startMongo() {
  mkdirSync(inFolder('db'));
  const flags = (SERVICES.mongo.command as string[])
    .slice(1)
    .map((flag) => flag.replace('--bind_ip_all', `--bind_ip=${LOOPBACK}`))
    .map((flag) =>
      flag.replace(/\/secrets\/.*/, (at) => path.join(secrets, secretAt('mongo', at))),
    );
  const local = [`--port=${ports.mongo}`, `--dbpath=${inFolder('db')}`, '--nounixsocket'];
  await start(
    'mongo',
    [await findMongod(), ...flags, ...local],
    'Waiting for connections',
    SERVICES.mongo.environment,
  );
}

async function startRoles() {
  const startRole = async (role: RoleName) => {
    const own = { TENANTRY_LISTEN: addressOf(role), TENANTRY_ALLOW_OUTBOUND: LOOPBACK };
    const variables = { ...variablesOf(role), ...own };
    const command = [process.execPath, TENANTRY, ...SERVICES[role].command];
    await start(role, command, 'listening on', variables);
    await recovers(() => checkHealth(role));
  };
  const waits = (role: RoleName) => 'directory' in SERVICES[role].depends_on;
  await Promise.all(ROLE_NAMES.filter((role) => !waits(role)).map(startRole));
  await Promise.all(ROLE_NAMES.filter(waits).map(startRole));
}

async function startProxy() {
  const text = readFileSync('deploy/Caddyfile', 'utf8');
  writeFileSync(inFolder('Caddyfile'), text.replace(/auto_https .*/, 'auto_https off'));
  const command = ['caddy', 'run', '--config', inFolder('Caddyfile')];
  const upstreams = ROLE_NAMES.map((r) => [`PROXY_${r.toUpperCase()}`, `${LOOPBACK} ${ports[r]}`]);
  await start('proxy', command, 'serving initial configuration', {
    PATH: process.env.PATH,
    HOME: inFolder('proxy'),
    PROXY_BIND: LOOPBACK,
    ...variablesOf('proxy'),
    ...Object.fromEntries(upstreams),
  });
}

let site: Awaited<ReturnType<typeof keepsakes>>;

beforeAll(async () => {
  for (const name of [...ROLE_NAMES, 'mongo', 'proxy'] as const) ports[name] = await freePort();
  for (const role of ROLE_NAMES) deployment.urls[role] = `http://localhost:${ports.proxy}`;
  await generateSecrets();
  await startMongo();
  await runJob('mongo-setup');
  await startRoles();
  await startProxy();
  Object.assign(deployment, { operatorToken: secret('directory/operator.token') });
  site = await keepsakes(deployment);
});

afterAll(async () => {
  await Promise.all([...processes.values()].map((each) => each.kill()));
  await deployment.dispose();
});

test('the two set-up jobs can run again, and change no secret', async () => {
  const before = secret('shared/master.key');
  expect((await generateSecrets()).stdout).toBe('');
  expect((await runJob('mongo-setup')).stdout).toContain('is set up');
  expect(secret('shared/master.key')).toBe(before);
  expect(statSync(path.join(secrets, 'shared/master.key')).mode & 0o777).toBe(0o600);
});

test('through Caddy, a user changes a password and signs in with the longest wctx', async () => {
  const passwordProfile = { password: PASSWORD, forceChangePasswordNextSignIn: true };
  const user = await site.tenant.createUser({ passwordProfile });
  const [agent, wctx] = [new UserAgent(), '&'.repeat(8192)];
  const fields = { newPassword: 'Fictional-pass-2', confirmPassword: 'Fictional-pass-2' };
  const { form } = await agent.submit(await agent.signIn(site.url({ wctx }), user), fields);
  expect(form).toMatchObject({ action: REPLY, fields: { wctx } });
});

test("the directory gets a token's preview from the STS", async () => {
  const { tenant, principal, user } = site;
  const route = `/servicePrincipals/${principal.id}/tokenPreview?forUser=${user.id}&protocol=wsFed`;
  expect(JSON.stringify((await tenant.graph.get(route)).claims)).toContain(user.id);
});

test('Caddy routes as `tenantry cluster` does, and keeps the private paths to itself', async () => {
  const metadata = 'FederationMetadata/2007-06/FederationMetadata.xml';
  const { id } = site.tenant;
  const paths = [
    ...[`/${metadata}?realm=${id}`, `/${id}/${metadata.toUpperCase()}`, '/V2/WsFederation'],
    ...[`/${id}/wsfed`, `/${id}/v2.0/.well-known/openid-configuration`, '/LOGIN/wsfed'],
    ...[`/${id}/discovery/v2.0/keys`, '/v1.0/users', '/ops/v1/tenants', '/readyz'],
  ];
  const statusAt = async (url: string) => (await deployment.ops.send('GET', url)).status;
  for (const each of paths) {
    const direct = await statusAt(addressOf(roleOfPath(each.split('?')[0]!)) + each);
    expect(direct, each).not.toBe(404);
    expect(await statusAt(deployment.urls.directory + each), each).toBe(direct);
  }
  for (const each of ['/metrics', '/Metrics/', '/internal/v1/password-change']) {
    const { status, text } = await deployment.ops.send('GET', deployment.urls.directory + each);
    expect([status, text], each).toEqual([404, '']);
  }
  const authorization = `Bearer ${secret('shared/metrics.token')}`;
  for (const role of ROLE_NAMES) await new Api(addressOf(role), { authorization }).get('/metrics');
});

test('sign-in cannot read the log or write projections, and SYNC cannot write the log', async () => {
  const refused = { codeName: 'Unauthorized' };
  const connect = (account: string) => MongoClient.connect(secret(`${account}/mongo.url`));
  const [signIn, sync] = [await connect('sign-in'), await connect('sync')];
  const events = (client: MongoClient) => client.db('tenantry_log').collection('events');
  expect(await events(sync).findOne()).not.toBeNull();
  await expect(events(sync).insertOne({})).rejects.toMatchObject(refused);
  await expect(events(signIn).findOne()).rejects.toMatchObject(refused);
  const rows = signIn.db('tenantry_projections').collection('rows');
  await expect(rows.insertOne({})).rejects.toMatchObject(refused);
  await Promise.all([signIn.close(), sync.close()]);
});

test("delivery provisions with its own MongoDB user's rights, which cannot write the log", async () => {
  const { start, user, active } = await createScene(deployment);
  await start(await user('ada'));
  expect(await active()).toEqual(['ada']);
  const client = await MongoClient.connect(secret('delivery/mongo.url'));
  const writing = client.db('tenantry_log').collection('events').insertOne({});
  await expect(writing).rejects.toMatchObject({ codeName: 'Unauthorized' });
  await client.close();
});

test('the tools service backs up, restores and replaces the master key', async () => {
  const tools = async (...args: string[]) =>
    expect(await tenantry(args, variablesOf('tools'))).toMatchObject({ code: 0, stderr: '' });
  const [before, oldKey] = [await site.seenOn(deployment), secret('shared/master.key')];
  await tools('backup', inFolder('backup'));
  await Promise.all(ROLE_NAMES.map((role) => processes.get(role)!.stop()));
  await expect(checkHealth('sts')).rejects.toMatchObject({ code: 1 });
  await tools('restore', inFolder('backup'), '--replace');
  await tools('replace-master-key');
  expect(secret('shared/master.key')).not.toBe(oldKey);
  await startRoles();
  expect(await site.seenOn(deployment)).toEqual(before);
});
