import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { gunzipSync } from 'node:zlib';
import { afterAll, expect, test } from 'vitest';
import { eventually } from '../../support/eventually.js';
import { useDeployment } from '../../support/deployment.js';
import { tenantry } from '../../support/process.js';
import { unique, type TestTenant } from '../../support/tenant.js';
import { UserAgent } from '../../support/user-agent.js';
import { scene } from '../sign-in/scene.js';
import { keepsakes } from './keepsakes.js';

const deployment = useDeployment();
const folder = mkdtempSync(path.join(tmpdir(), 'tenantry-backup-'));
afterAll(() => rmSync(folder, { recursive: true }));

const run = (...args: string[]) => tenantry(args, deployment.variables);
const failure = (message: RegExp) => ({ code: 1, stderr: expect.stringMatching(message) });

async function backUp(...flags: string[]) {
  const file = path.join(folder, unique('backup'));
  expect(await run('backup', file, ...flags)).toMatchObject({ code: 0, stderr: '' });
  return file;
}

async function restore(log: string, ...args: string[]) {
  expect(await run('restore', ...args)).toMatchObject({ code: 0, stderr: '' });
  for (const each of ['system', log]) {
    const sync = `/tenants/${each}/sync`;
    await eventually(async () => expect((await deployment.ops.get(sync)).state).toBe('current'));
    expect((await deployment.ops.post(`${sync}/verify`)).differences).toEqual([]);
  }
}

async function verifyDomain(tenant: TestTenant, id: string) {
  await tenant.graph.post('/domains', { id });
  await tenant.ops.post(`/domains/${id}/verify`);
}

test('one tenant goes back while the server runs, and the others are left as they are', async () => {
  const { tenant, user, agent, url, token, seenOn } = await keepsakes(deployment);
  const other = await scene(deployment);
  const before = await seenOn(deployment);
  const [revoked, laterDomain] = [new UserAgent(), `${unique('later')}.example`];
  await revoked.signIn(url(), user);
  const file = await backUp('--tenant', tenant.domain.toUpperCase());
  const text = gunzipSync(readFileSync(file)).toString();
  expect(text).toContain(user.userPrincipalName);
  for (const foreign of [other.tenant.id, 'signingKey', 'wrapped']) {
    expect(text).not.toContain(foreign);
  }

  await tenant.applied.post(`/users/${user.id}/revokeSignInSessions`);
  await Promise.all([token(), other.token()]);
  const [lost, kept] = [await tenant.createUser(), await other.tenant.createUser()];
  await verifyDomain(tenant, laterDomain);
  const deltaLinks = await Promise.all(
    [tenant, other.tenant].map(
      async ({ graph }) => (await graph.get('/users/delta'))['@odata.deltaLink'],
    ),
  );
  expect(await run('restore', file)).toMatchObject(failure(/is here already. With --replace/));
  const misnamed = await run('restore', file, '--replace', '--tenant', other.tenant.domain);
  expect(misnamed).toMatchObject(failure(/has no tenant with the id or verified domain/));

  await restore(tenant.id, file, '--replace');
  for (const each of [agent, revoked]) expect((await each.open(url())).asksForPassword).toBe(true);
  expect(await seenOn(deployment)).toEqual(before);
  expect((await new UserAgent().signIn(url(), lost)).code).toBe('AADSTS50126');
  expect((await tenant.graph.send('GET', deltaLinks[0])).status).toBe(410);

  expect((await other.agent.open(other.url())).wresult).toBeDefined();
  expect(await other.tenant.graph.get(`/users/${kept.id}`)).toMatchObject({ id: kept.id });
  expect((await other.tenant.graph.get(deltaLinks[1])).value).toEqual([]);
  await verifyDomain(other.tenant, laterDomain);
});

test('a deleted tenant comes back from a backup of everything, unless its domain is taken', async () => {
  const { tenant, user, url } = await scene(deployment);
  const domain = `${unique('second')}.example`;
  await verifyDomain(tenant, domain);
  const file = await backUp();
  await tenant.ops.send('DELETE', '');
  const [squatter, newcomer] = [await deployment.createTenant(), await deployment.createTenant()];
  await verifyDomain(squatter, domain);
  const taken = new RegExp(`The domain ${domain} belongs to the tenant ${squatter.id} now`);
  expect(await run('restore', file, '--tenant', domain)).toMatchObject(failure(taken));
  expect((await tenant.ops.send('GET', '')).status).toBe(404);

  await squatter.ops.send('DELETE', '');
  await restore(tenant.id, file, '--tenant', domain);
  expect((await new UserAgent().signIn(url(), user)).wresult).toBeDefined();
  expect((await deployment.ops.get(`/tenants/${domain}`)).id).toBe(tenant.id);
  expect((await newcomer.ops.get('')).id).toBe(newcomer.id);
});
