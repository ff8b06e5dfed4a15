import { randomBytes } from 'node:crypto';
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { PassThrough } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { gunzipSync, gzipSync } from 'node:zlib';
import { afterAll, expect, test } from 'vitest';
import { writeBackup } from '#backup';
import { systemClock } from '#domain';
import { RESTORE_MARK } from '#platform';
import type { RefreshTokenStore } from '#storage';
import { familyAt } from '../../../libs/storage/src/testing/refresh-token-contract.js';
import { useDeployment } from '../../support/deployment.js';
import { eventually } from '../../support/eventually.js';
import { Program, tenantry } from '../../support/process.js';
import { PASSWORD, unique, type TestTenant } from '../../support/tenant.js';
import { UserAgent } from '../../support/user-agent.js';
import { keepsakes } from './keepsakes.js';

const deployment = useDeployment();
const folder = mkdtempSync(path.join(tmpdir(), 'tenantry-backup-'));
afterAll(() => rmSync(folder, { recursive: true }));

const SLOW = 300_000;
const run = (args: string[], variables = {}) =>
  tenantry(args, { ...deployment.variables, ...variables });
const failure = (message: RegExp) => ({ code: 1, stderr: expect.stringMatching(message) });

function fileOf(bytes: Buffer | string) {
  const file = path.join(folder, unique('file'));
  writeFileSync(file, bytes);
  return file;
}

async function backUp() {
  const file = path.join(folder, unique('backup'));
  expect(await run(['backup', file])).toMatchObject({ code: 0, stderr: '' });
  return file;
}

async function restore(file: string, stderr: unknown = '') {
  await deployment.stop();
  expect(await run(['restore', file, '--replace'])).toMatchObject({ code: 0, stderr });
  await deployment.start();
}

async function withRefreshTokens<Result>(use: (store: RefreshTokenStore) => Promise<Result>) {
  const stores = await deployment.openStores();
  return use(stores.refreshTokens).finally(() => stores.close());
}

async function expectConsistent(log: string) {
  const path = `/tenants/${log}/sync`;
  await eventually(async () => expect((await deployment.ops.get(path)).state).toBe('current'));
  expect((await deployment.ops.post(`${path}/verify`)).differences).toEqual([]);
}

test(
  'a restore names the operator tokens that work after it',
  async () => {
    for (const name of ['before', 'after']) await deployment.ops.post('/operator-tokens', { name });
    await deployment.ops.delete('/operator-tokens/before');
    const file = await backUp();
    await deployment.ops.delete('/operator-tokens/after');
    await restore(file, expect.stringContaining('revoked after the backup: after. '));
    await deployment.ops.delete('/operator-tokens/after');
  },
  SLOW,
);

test(
  'a restore goes back to the backup under new epochs: SYNC rebuilds, and delta starts over',
  async () => {
    const { tenant, agent, url, token, seenOn } = await keepsakes(deployment);
    const before = await seenOn(deployment);
    const file = await backUp();
    expect(statSync(file).mode & 0o777).toBe(0o600);
    const text = gunzipSync(readFileSync(file)).toString();
    const secrets = [PASSWORD, '$argon2', tenant.client.clientSecret, deployment.masterKey];
    expect(secrets.filter((secret) => text.includes(secret))).toEqual([]);

    await token();
    const [lost, lostTenant] = [await tenant.createUser(), await deployment.createTenant()];
    const { head } = await tenant.ops.get('/sync');
    const deltaLink = (await tenant.graph.get('/users/delta'))['@odata.deltaLink'];
    expect(await run(['restore', file, '--replace'])).toMatchObject(failure(/in use.*Stop every/));
    const family = familyAt(Date.now());
    await withRefreshTokens((store) => store.create(family));

    await restore(file);
    expect(await withRefreshTokens((store) => store.get(family.id))).toBeUndefined();
    expect(await seenOn(deployment)).toEqual(before);
    expect((await lostTenant.ops.send('GET', '')).status).toBe(404);
    expect((await new UserAgent().signIn(url(), lost)).code).toBe('AADSTS50126');
    expect((await agent.open(url())).asksForPassword).toBe(true);

    // It takes the position that the lost user had, and must not be dropped as a duplicate.
    const newcomer = await tenant.createUser();
    expect((await tenant.ops.get('/sync')).head).toBe(head);
    expect((await new UserAgent().signIn(url(), newcomer)).wresult).toBeDefined();
    const stale = await tenant.graph.send('GET', deltaLink);
    expect([stale.status, stale.body.error.code]).toEqual([410, 'resyncRequired']);
    for (const log of [tenant.id, 'system']) await expectConsistent(log);
  },
  SLOW,
);

test(
  'a backup is of one moment, while tenants are written to, purged, made and deleted',
  async () => {
    const tenants = [await deployment.createTenant(), await deployment.createTenant()];
    const [first, second] = tenants.sort((a, b) => a.id.localeCompare(b.id)) as [
      TestTenant,
      TestTenant,
    ];
    const doomed = await deployment.createTenant();
    const purged = await first.createUser({ displayName: 'Forgotten Person' });
    const written = new Map(tenants.map(({ id }) => [id, [] as string[]]));
    let writing = true;
    const writer = async (tenant: TestTenant) => {
      while (writing) {
        // A name that no tenant has yet is claimed in the system log, in the same transaction.
        const servicePrincipalNames = [`urn:${unique('name')}`];
        const body = { displayName: 'App', servicePrincipalNames };
        written.get(tenant.id)!.push((await tenant.graph.post('/servicePrincipals', body)).id);
      }
    };
    const writers = [writer(first), writer(second)];
    await eventually(() => expect(written.get(second.id)!.length).toBeGreaterThan(5));
    const acknowledged = structuredClone(written);

    // The worst timing: each of these happens after the heads are read, and before that log is.
    let late: TestTenant | undefined;
    const upsets = new Map<string, () => Promise<void>>([
      [doomed.id, () => doomed.ops.delete('')],
      [second.id, async () => void (late = await deployment.createTenant())],
      [
        first.id,
        async () => {
          await first.graph.delete(`/users/${purged.id}`);
          await first.graph.delete(`/directory/deletedItems/${purged.id}`);
        },
      ],
    ]);
    const stores = await deployment.openStores();
    const directory = stores.directory!;
    const events = directory.events.bind(directory);
    directory.events = async (log, range) => {
      const upset = upsets.get(log);
      upsets.delete(log);
      await upset?.();
      return events(log, range);
    };
    const output = new PassThrough();
    const [bytes] = await Promise.all([
      buffer(output),
      writeBackup({ directory, keyring: stores.keyring }, output, systemClock),
    ]);
    writing = false;
    await Promise.all([...writers, stores.close()]);
    expect(upsets.size).toBe(0);

    const saved = gunzipSync(bytes).toString();
    expect(saved).not.toContain('Forgotten Person');
    const lines = saved
      .trimEnd()
      .split('\n')
      .map((line) => JSON.parse(line));
    const namesIn = (type: string) =>
      lines
        .filter(({ event }) => event?.type === type)
        .flatMap(({ event }) => JSON.stringify(event).match(/urn:name\w+/)?.[0] ?? [])
        .sort();
    expect(namesIn('NameClaimed')).toEqual(namesIn('ServicePrincipalCreated'));

    await restore(fileOf(bytes));
    const listed = (await deployment.ops.list('/tenants')).map(({ id }) => id);
    expect([listed.includes(doomed.id), listed.includes(late!.id)]).toEqual([false, true]);
    for (const log of [...listed, 'system']) await expectConsistent(log);
    for (const { id, graph } of tenants) {
      const principals = await graph.list('/servicePrincipals');
      const kept = new Set(principals.filter((p) => p.displayName === 'App').map((p) => p.id));
      expect(kept.size).toBeGreaterThanOrEqual(acknowledged.get(id)!.length);
      expect(kept).toEqual(new Set(written.get(id)!.slice(0, kept.size)));
    }
    expect((await first.graph.send('GET', `/users/${purged.id}`)).status).toBe(404);
  },
  SLOW,
);

test(
  'a bad file or key is refused with nothing changed, and an interrupted restore can be redone',
  async () => {
    const { seenOn } = await keepsakes(deployment);
    const before = await seenOn(deployment);
    const file = await backUp();
    expect(await run(['backup', folder])).toMatchObject(failure(/is a folder/));
    expect(readdirSync(folder).filter((name) => name.endsWith('.partial'))).toEqual([]);
    await deployment.stop();

    const stores = await deployment.openStores();
    const state = async () => [await stores.directory!.cut(), await stores.keyring.list()];
    const untouched = await state();
    const bytes = readFileSync(file);
    const text = gunzipSync(bytes).toString();
    const refusals: [Buffer, RegExp][] = [
      [bytes.subarray(0, -100), /truncated/],
      [gzipSync(text.replace('Example Co', 'Altered Co')), /checksum does not match/],
    ];
    for (const [content, message] of refusals) {
      expect(await run(['restore', fileOf(content), '--replace'])).toMatchObject(failure(message));
    }
    const otherKey = { TENANTRY_MASTER_KEY: randomBytes(32).toString('base64') };
    expect(await run(['restore', file, '--replace'], otherKey)).toMatchObject(
      failure(/not the master key that the backup was made under/),
    );
    expect(await run(['restore', file])).toMatchObject(failure(/tenants here already.*--replace/));
    const checked = await run(['restore', file, '--check', '--replace', '--json']);
    expect(JSON.parse(checked.stdout)).toMatchObject({ restored: false });
    expect(await state()).toEqual(untouched);

    // As a restore leaves the stores when it is killed.
    await stores.keyring.replace([RESTORE_MARK]);
    await stores.close();
    expect(await run(['serve'])).toMatchObject(failure(/restore of this data has not finished/));
    const piped = new Program(['restore', '-'], deployment.variables);
    piped.child.stdin!.end(bytes);
    expect([await piped.exited, piped.stderr]).toEqual([0, '']);
    await deployment.start();
    expect(await seenOn(deployment)).toEqual(before);
  },
  SLOW,
);

test(
  'passwords, keys, NameIDs and sessions survive a new master key, and the old one opens nothing',
  async () => {
    const { agent, url, token, seenOn } = await keepsakes(deployment);
    const before = await seenOn(deployment);
    await token();
    const [oldKey, newKey] = [deployment.masterKey, randomBytes(32).toString('base64')];
    const replaced = await run(['replace-master-key'], { TENANTRY_NEW_MASTER_KEY: newKey });
    expect(replaced).toMatchObject({ code: 0, stdout: expect.stringContaining('is replaced') });
    expect(replaced.stdout + replaced.stderr).not.toContain(newKey);
    expect(await seenOn(deployment)).toEqual(before);

    await deployment.stop();
    expect(await run(['serve'], { TENANTRY_MASTER_KEY: oldKey })).toMatchObject(
      failure(/not the master key/),
    );
    Object.assign(deployment, { masterKey: newKey });
    await deployment.start();
    expect(await seenOn(deployment)).toEqual(before);
    expect((await agent.open(url())).wresult).toBeDefined();
  },
  SLOW,
);
