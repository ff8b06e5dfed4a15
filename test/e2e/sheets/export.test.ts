import { randomUUID } from 'node:crypto';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { FATES } from '#apply';
import { FIRST_CLIENT } from '#client';
import { isBuiltIn } from '#domain';
import { useDeployment } from '../../support/deployment.js';
import { eventually } from '../../support/eventually.js';
import { Api } from '../../support/http.js';
import { PASSWORD } from '../../support/tenant.js';
import { ALLOW_LOOPBACK } from '../../support/webhook-receiver.js';
import { Shell } from '../cli/shell.js';
import { fullTenant } from './full-tenant.js';
import { portraitOf } from './portrait.js';

const deployment = useDeployment(ALLOW_LOOPBACK);

const graphOf = (tenant: string) =>
  new Api(`${deployment.urls.directory}/v1.0`, {
    ...deployment.ops.headers,
    'tenantry-tenant': tenant,
  });

async function kindsIn(tenant: string) {
  const events = await deployment.ops.list(`/tenants/${tenant}/events?$top=1000`);
  // An assignment is an event of its resource.
  const kindOf = ({ type, objecttype }: any) =>
    type === 'AppRoleAssigned' ? 'appRoleAssignment' : objecttype;
  return new Set<string>(events.map(kindOf));
}

it('writes a file from which apply makes an equal tenant, and names all that it leaves out', async () => {
  const { tenant, contact, syncedGroup, scimToken, dynamic, user } = await fullTenant(deployment);
  const leftOut = (object: any) =>
    object.id === contact.id ||
    (object.appId && isBuiltIn(object)) ||
    [object.displayName, object.principalDisplayName].includes(FIRST_CLIENT);
  const original = await portraitOf(graphOf(tenant.id), leftOut);
  const kinds = await kindsIn(tenant.id);
  const { stdout: file, stderr, code } = await Shell.in(tenant).run('export');
  expect(code, stderr).toBe(0);
  for (const secret of [PASSWORD, tenant.client.clientSecret, scimToken.token])
    expect(file).not.toContain(secret);

  // A deployment has each domain and appId only once, so the original makes way for its copy.
  await tenant.ops.delete('');
  const id = randomUUID();
  const shell = Shell.of(deployment).piping(file.replaceAll(tenant.id, id));
  await shell.text('apply -');

  const ordinary = original['/groups'].find((each: any) => each.id === syncedGroup.id);
  Object.assign(ordinary, { onPremisesSyncEnabled: null, onPremisesImmutableId: null });
  expect(stderr).toContain('1 link to DirSync');
  await eventually(() => graphOf(id).get(`/groups/${dynamic.id}/members/${user.id}`));
  expect(await portraitOf(graphOf(id), leftOut)).toEqual(original);
  expect((await shell.json('apply - --dry-run')).changes).toEqual([]);

  const [entry] = parse(file).tenants;
  const copied = await kindsIn(id);
  for (const [kind, fate] of Object.entries(FATES)) {
    if (fate === 'belongs to no tenant') {
      expect(kinds).not.toContain(kind);
      continue;
    }
    expect(kinds, 'furnished-tenant.ts needs an object of every kind').toContain(kind);
    expect(copied.has(kind), kind).toBe('under' in fate);
    if ('under' in fate) expect(entry, kind).toHaveProperty(fate.under);
    else expect(stderr).toMatch(new RegExp(`^not in the file: \\d+ ${fate.leftOut}`, 'm'));
  }
}, 240_000);

it('gives the same file to the console, as JSON, and to a client but for what it cannot read', async () => {
  const tenant = await deployment.createTenant();
  await tenant.createUser({ jobTitle: 'Buyer' });
  await tenant.setDelay('1h');
  const shell = Shell.in(tenant);
  const file = await shell.text('export');
  const [{ syncDelay, ...entry }] = parse(file).tenants;
  expect(syncDelay).toBe('1h');
  expect((await tenant.ops.get('/export')).text).toBe(file);
  expect((await shell.json('export')).tenants).toEqual(parse(file).tenants);
  expect((await shell.as(tenant.client).json('export')).tenants).toEqual([entry]);

  const narrow = await shell
    .as(await tenant.setDelay(null).then(() => tenant.createClient(['User.Read.All'])))
    .run('export');
  expect(narrow).toMatchObject({ code: 1, stdout: '' });
});
