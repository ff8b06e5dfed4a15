import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { freePort } from '#services';
import { keepsakes } from '../e2e/backup/keepsakes.js';
import { Deployment } from '../support/deployment.js';
import { Api } from '../support/http.js';
import { Program, tenantry, type Variables } from '../support/process.js';
import { ClusterDeployment, sharedServices, untilCaughtUp } from './cluster-deployment.js';

/** `tenantry backup - | tenantry restore -` */
async function pipeData(from: Variables, to: Variables) {
  const [backup, restore] = [new Program(['backup', '-'], from), new Program(['restore', '-'], to)];
  // The output is binary, and Program would read it as UTF-8.
  backup.child.stdout!.setEncoding('latin1');
  expect(await backup.exited, backup.stderr).toBe(0);
  restore.child.stdin!.end(Buffer.from(backup.stdout, 'latin1'));
  expect(await restore.exited, restore.stderr).toBe(0);
}

test('ids, passwords and keys survive the move from embedded to a cluster, and back', async () => {
  const [embedded, again] = [new Deployment(), new Deployment()];
  const { masterKey } = embedded;
  const clustered = new ClusterDeployment({ variables: sharedServices() });
  for (const each of [clustered, again]) Object.assign(each, { masterKey });
  for (const each of [embedded, clustered, again]) onTestFinished(() => each.dispose());

  const { tenant, seenOn } = await keepsakes(await embedded.start());
  const before = await seenOn(embedded);
  const stores = { ...sharedServices(), TENANTRY_NAMESPACE: clustered.namespace };
  await pipeData(embedded.variables, { ...stores, TENANTRY_MASTER_KEY: masterKey });
  await embedded.stop();

  expect(await seenOn(await clustered.start())).toEqual(before);
  const ops = new Api(`${clustered.ops.base}/tenants/${tenant.id}`, clustered.ops.headers);
  await untilCaughtUp({ ops });
  expect((await ops.post('/sync/verify')).differences).toEqual([]);

  await pipeData(clustered.variables, again.variables);
  expect(await seenOn(await again.start())).toEqual(before);
}, 400_000);

function isListening(port: string) {
  return new Promise((resolve) => {
    const socket = connect(Number(port), '127.0.0.1', () => resolve(Boolean(socket.destroy())));
    socket.on('error', () => resolve(false));
  });
}

test('`tenantry cluster` starts from nothing, stops all that it started, and keeps its data', async () => {
  const dataDir = mkdtempSync(path.join(tmpdir(), 'tenantry-local-'));
  onTestFinished(() => rmSync(dataDir, { recursive: true, force: true, maxRetries: 10 }));
  const port = String(await freePort());
  const args = ['cluster', '--data-dir', dataDir, '--port', port, '--sync-delay', '0'];
  const fileText = (name: string) => readFileSync(path.join(dataDir, name), 'utf8').trim();
  async function start(variables: Variables = {}) {
    const program = new Program(args, variables);
    onTestFinished(async () => void (await program.stop('SIGKILL')));
    const [, url] = await program.printed(/listening on (\S+)/);
    const authorization = `Bearer ${fileText('operator.token')}`;
    return { program, ops: new Api(`${url}/ops/v1`, { authorization }) };
  }

  const { program, ops } = await start();
  const { id } = await ops.post('/tenants', { displayName: 'Example Co', domain: 'example.test' });
  expect(await ops.get('/sync')).toMatchObject({ mode: 'cluster', syncDelay: '0' });
  expect(await tenantry(args)).toMatchObject({ code: 1, stderr: expect.stringMatching(/running/) });
  expect(await program.stop()).toBe(0);
  for (const part of ['mongo', 'kafka', 'directory-1', 'sync-1', 'sts-1', 'login-1']) {
    expect(await isListening(fileText(`${part}/ports`).split('\n')[0]!), part).toBe(false);
  }

  // From a shell that has read cluster.env, which names the services that have just stopped.
  const exported = [...fileText('cluster.env').matchAll(/^export (\w+)='(.*)'$/gm)];
  const variables = Object.fromEntries(exported.map(([, name, value]) => [name, value]));
  const second = await start(variables);
  expect((await tenantry(['sync', 'status'], variables)).code).toBe(0);
  expect((await second.ops.get('/tenants/example.test')).id).toBe(id);
  expect(await second.program.stop()).toBe(0);
}, 600_000);
