import { randomUUID } from 'node:crypto';
import { beforeAll, describe, expect, test } from 'vitest';
import type { Api } from '../../support/http.js';
import {
  CORE_GROUP,
  CORE_USER,
  createScimToken,
  ENTERPRISE,
  filtered,
  memberIds,
  patchOf,
  scimApi,
} from '../../support/scim.js';
import { useSharedDeployment } from '../../support/shared-deployment.js';
import { PASSWORD, unique, type TestTenant } from '../../support/tenant.js';

const deployment = useSharedDeployment();
let tenant: TestTenant;
let scim: Api;
beforeAll(async () => {
  tenant = await deployment.createTenant();
  scim = scimApi(await createScimToken(tenant));
});

const newName = () => `${unique('User')}@${tenant.domain}`;
const newUser = (values = {}) => scim.post('/Users', { userName: newName(), ...values });
const newGroup = (...members: any[]) =>
  scim.post('/Groups', {
    displayName: unique('Team '),
    members: members.map(({ id }) => ({ value: id })),
  });
const change = ({ meta }: any, ...operations: object[]) =>
  scim.patch(meta.location, patchOf(...operations));
const found = async (type: string, filter: string) =>
  (await scim.get(`/${type}?${filtered(filter)}`)).Resources.map(({ id }: any) => id);
const inGraph = ({ id }: any) => tenant.graph.get(`/users/${id}?$select=*`);
const membersOf = async ({ meta }: any) => memberIds(await scim.get(meta.location));
const head = async () => (await tenant.ops.get('/sync')).head;

test.each(['default', 'standard'])("Entra's cycle, in its %s dialect", async (dialect) => {
  const isDefault = dialect === 'default';
  const [add, replace, remove] = isDefault
    ? ['Add', 'Replace', 'Remove']
    : ['add', 'replace', 'remove'];
  const flag = isDefault ? '' : 'aadOptscim062020&';
  expect(await scim.get(`/Users?${flag}${filtered(`userName eq "${randomUUID()}"`)}`)).toEqual({
    schemas: ['urn:ietf:params:scim:api:messages:2.0:ListResponse'],
    ...{ totalResults: 0, startIndex: 1, itemsPerPage: 0, Resources: [] },
  });

  const mail = `${unique('Mail')}@home.test`;
  const sent = {
    externalId: unique('Nick'),
    userName: newName(),
    active: true,
    name: { formatted: 'Given Family', familyName: 'Family', givenName: 'Given' },
    emails: [{ primary: true, type: 'work', value: mail }],
    phoneNumbers: [
      { type: 'work', value: '555 0100' },
      { type: 'mobile', value: '555 0101' },
    ],
    addresses: [{ type: 'work', primary: false, locality: 'Exampleton', formatted: 'Room 1' }],
    [ENTERPRISE]: { department: 'Sales', employeeNumber: '7' },
  };
  const schemas = [CORE_USER, ENTERPRISE];
  const created = await scim.send('POST', '/Users', {
    schemas,
    ...sent,
    meta: { resourceType: 'User' },
    roles: [],
  });
  const user = created.body;
  expect(created.status).toBe(201);
  expect(created.headers.get('content-type')).toMatch(/^application\/scim\+json/);
  expect(created.headers.get('location')).toBe(`${scim.base}/Users/${user.id}`);
  expect(await scim.get(user.meta.location)).toEqual({
    schemas,
    ...sent,
    id: user.id,
    meta: user.meta,
  });
  expect(await inGraph(user)).toMatchObject({
    ...{ userPrincipalName: sent.userName, displayName: 'Given Family', mail, city: 'Exampleton' },
    ...{
      businessPhones: ['555 0100'],
      mobilePhone: '555 0101',
      department: 'Sales',
      employeeId: '7',
    },
  });
  for (const filter of [
    `userName eq "${sent.userName.toUpperCase()}"`,
    `externalId eq "${sent.externalId}" and active eq true`,
    `emails[type eq "work"].value eq "${mail}"`,
  ]) {
    expect(await found('Users', filter)).toEqual([user.id]);
  }

  const boss = await newUser();
  const several = {
    'name.familyName': 'Other',
    userName: newName(),
    [`${ENTERPRISE}:department`]: 'Legal',
  };
  await change(
    user,
    { op: replace, path: 'emails[type eq "work"].value', value: 'new@home.test' },
    ...(isDefault
      ? Object.entries(several).map(([path, value]) => ({ op: replace, path, value }))
      : [{ op: replace, value: several }]),
    { op: add, path: `${ENTERPRISE}:manager`, value: boss.id },
  );
  expect(await inGraph(user)).toMatchObject({
    ...{ givenName: 'Given', surname: 'Other', mail: 'new@home.test', department: 'Legal' },
    userPrincipalName: several.userName,
  });
  expect(await found('Users', `id eq "${user.id}" and manager eq "${boss.id}"`)).toEqual([user.id]);

  const displayName = unique('Team ');
  const group = await scim.post('/Groups', {
    schemas: [
      CORE_GROUP,
      'http://schemas.microsoft.com/2006/11/ResourceManagement/ADSCIM/2.0/Group',
    ],
    ...{ externalId: randomUUID(), displayName, meta: { resourceType: 'Group' } },
  });
  const value = [user, boss].map(({ id }) => ({ $ref: null, value: id }));
  const added = await scim.send(
    'PATCH',
    group.meta.location,
    patchOf({ op: add, path: 'members', value }),
  );
  expect(added.status).toBe(204);
  const sought = await scim.get(
    `/Groups?excludedAttributes=members&${filtered(`displayName eq "${displayName}"`)}`,
  );
  expect(sought.Resources).toEqual([{ ...group, members: undefined }]);
  const isMember = `id eq "${group.id}" and members[value eq "${user.id}"]`;
  expect(await found('Groups', isMember)).toEqual([group.id]);
  await change(
    group,
    isDefault
      ? { op: remove, path: 'members', value: [value[0]] }
      : { op: remove, path: `members[value eq "${user.id}"]` },
  );
  expect([await found('Groups', isMember), await membersOf(group)]).toEqual([[], [boss.id]]);

  await change(user, { op: replace, path: 'active', value: isDefault ? 'False' : false });
  expect((await inGraph(user)).accountEnabled).toBe(false);
  for (const { id, meta } of [user, group]) {
    expect((await scim.send('DELETE', meta.location)).status).toBe(204);
    expect((await scim.send('GET', meta.location)).body).toMatchObject({ status: '404' });
    expect(await tenant.graph.get(`/directory/deletedItems/${id}`)).toMatchObject({ id });
  }
});

test("Okta's sequence", async () => {
  const userName = `${unique('user')}@elsewhere.test`;
  expect(await found('Users', `userName eq "${userName}"`)).toEqual([]);
  const sent = {
    ...{
      schemas: [CORE_USER],
      userName,
      displayName: 'Given Family',
      locale: 'en-US',
      active: true,
    },
    name: { givenName: 'Given', familyName: 'Family' },
    emails: [{ primary: true, value: userName, type: 'work' }],
    externalId: unique('00u'),
  };
  const user = await scim.post('/Users', { ...sent, groups: [], password: PASSWORD });
  expect(user).toEqual({ ...sent, id: user.id, meta: user.meta });
  expect(await found('Users', `userName eq "${userName}"`)).toEqual([user.id]);
  const edited = {
    ...user,
    name: { ...sent.name, middleName: 'Middle' },
    [ENTERPRISE]: { manager: { value: 'E42' } },
  };
  const replaced = await scim.put(user.meta.location, {
    ...edited,
    groups: [],
    password: PASSWORD,
  });
  expect(replaced).toEqual({ ...edited, schemas: [CORE_USER, ENTERPRISE] });
  expect(await inGraph(user)).toMatchObject({
    userPrincipalName: `${userName.replace('@', '_')}@${tenant.domain}`,
    lastPasswordChangeDateTime: null,
  });

  const [second, third] = [await newUser(), await newUser()];
  const group = await newGroup();
  const listed = (...users: any[]) =>
    users.map(({ id, userName }) => ({ value: id, display: userName }));
  await change(group, { op: 'add', path: 'members', value: listed(user, second) });
  await change(group, { op: 'replace', path: 'members', value: listed(second, third) });
  expect(await membersOf(group)).toEqual([second.id, third.id].sort());
  expect(await change(user, { op: 'replace', value: { active: false } })).toMatchObject({
    active: false,
  });
  expect(await change(user, { op: 'replace', value: { password: PASSWORD } })).toMatchObject({
    active: false,
  });
  expect((await inGraph(user)).lastPasswordChangeDateTime).toBeNull();
});

test("authentik's sequence", async () => {
  expect(await scim.get('/ServiceProviderConfig')).toMatchObject({
    ...{ patch: { supported: true }, filter: { supported: true }, bulk: { supported: false } },
  });
  const sent = {
    ...{ schemas: [CORE_USER], userName: unique('plain'), displayName: 'Mononym', active: true },
    name: { formatted: 'Mononym', givenName: 'Mononym', familyName: ' ' },
    emails: [{ value: 'mononym@home.test', type: 'other', primary: true }],
  };
  const user = await scim.post('/Users', sent);
  expect(user).toMatchObject(sent);
  expect((await scim.send('POST', '/Users', sent)).status).toBe(409);
  expect(await found('Users', `userName eq "${sent.userName}"`)).toEqual([user.id]);
  await scim.put(user.meta.location, { ...sent, id: user.id, active: false });
  expect(await inGraph(user)).toMatchObject({
    ...{ userPrincipalName: `${sent.userName}@${tenant.domain}`, accountEnabled: false },
    ...{ mail: 'mononym@home.test', surname: null },
  });

  const [group, other] = [await newGroup(), await newUser()];
  const { displayName } = group;
  expect((await scim.send('POST', '/Groups', { displayName })).status).toBe(409);
  expect(await found('Groups', `displayName eq "${displayName}"`)).toEqual([group.id]);
  await change(
    group,
    ...[user, other].map(({ id }) => ({ op: 'add', path: 'members', value: [{ value: id }] })),
  );
  const renamed = {
    id: group.id,
    schemas: [CORE_GROUP],
    displayName: unique('New '),
    externalId: 'g1',
  };
  await change(group, { op: 'replace', path: null, value: renamed });
  expect(await scim.get(group.meta.location)).toMatchObject(renamed);
  await scim.put(group.meta.location, { ...renamed, displayName });
  expect(await membersOf(group)).toEqual([user.id, other.id].sort());
});

describe('what SCIM servers often get wrong', () => {
  test.each(['False', 'false'])('replacing active with "%s" disables the user', async (value) => {
    const user = await newUser();
    await change(user, { op: 'Replace', path: 'active', value });
    expect((await inGraph(user)).accountEnabled).toBe(false);
  });

  test('removing members with a list removes only those', async () => {
    const [leaves, stays] = [await newUser(), await newUser()];
    const group = await newGroup(leaves, stays);
    await change(group, { op: 'Remove', path: 'members', value: [] });
    await change(group, { op: 'Remove', path: 'members', value: [{ value: leaves.id }] });
    expect(await membersOf(group)).toEqual([stays.id]);
  });

  test.each(['Add', 'Replace'])('%s at a filtered path creates the missing item', async (op) => {
    const path = 'emails[type eq "work"].value';
    const user = await change(await newUser(), { op, path, value: 'first@home.test' });
    expect(user.emails).toEqual([{ type: 'work', value: 'first@home.test' }]);
    expect((await inGraph(user)).mail).toBe('first@home.test');
  });

  test('a manager may be a bare id', async () => {
    const boss = await newUser();
    const user = await newUser({ [ENTERPRISE]: { manager: boss.id } });
    expect(user[ENTERPRISE].manager).toEqual({ value: boss.id, $ref: boss.meta.location });
    expect((await tenant.graph.get(`/users/${user.id}/manager`)).id).toBe(boss.id);
    await change(user, { op: 'Remove', path: `${ENTERPRISE}:manager` });
    expect((await tenant.graph.send('GET', `/users/${user.id}/manager`)).status).toBe(404);
  });

  test.each(['deleted', 'purged'])('a %s manager or member blocks nothing', async (fate) => {
    const boss = await newUser();
    const sent = { userName: newName(), [ENTERPRISE]: { manager: { value: boss.id } } };
    const [user, leaver] = [await newUser(sent), await newUser()];
    const group = await newGroup(boss, user, leaver);
    await scim.delete(boss.meta.location);
    if (fate === 'purged') await tenant.graph.delete(`/directory/deletedItems/${boss.id}`);

    const promoted = await scim.put(user.meta.location, { ...sent, title: 'Lead' });
    expect([promoted.title, promoted[ENTERPRISE]]).toEqual(['Lead', undefined]);
    await scim.put(user.meta.location, { ...sent, active: false });
    expect((await inGraph(user)).accountEnabled).toBe(false);
    const members = [boss, user].map(({ id }) => ({ value: id }));
    await scim.put(group.meta.location, { displayName: group.displayName, members });
    expect(await membersOf(group)).toEqual([user.id]);
  });

  test('a manager who never was does not block a deactivation', async () => {
    const user = await newUser();
    const value = { active: false, manager: randomUUID() };
    expect((await change(user, { op: 'replace', value })).active).toBe(false);
  });

  test('a dotted key in a pathless replace changes only that part', async () => {
    const user = await newUser({ name: { givenName: 'Old', familyName: 'Family' } });
    const { name } = await change(user, { op: 'replace', value: { 'name.givenName': 'New' } });
    expect(name).toEqual({ givenName: 'New', familyName: 'Family' });
  });

  test('adding a member again succeeds, and stores nothing', async () => {
    const user = await newUser();
    const group = await newGroup(user);
    const before = await head();
    await change(group, { op: 'add', path: 'members', value: [{ value: user.id }] });
    expect([await head(), await membersOf(group)]).toEqual([before, [user.id]]);
  });

  test("a pathless replace may repeat the group's id", async () => {
    const group = await newGroup();
    const value = { id: group.id, displayName: unique('Renamed ') };
    await change(group, { op: 'replace', value });
    expect(await tenant.graph.get(`/groups/${group.id}`)).toMatchObject(value);
  });

  test('an inactive user is still found, and a PUT without active does not enable them', async () => {
    const user = await newUser();
    await change(user, { op: 'replace', path: 'active', value: false });
    await scim.put(user.meta.location, { userName: user.userName });
    expect((await scim.get(user.meta.location)).active).toBe(false);
    expect(await found('Users', `userName eq "${user.userName}"`)).toEqual([user.id]);
  });

  test("a PUT that takes another user's name is a conflict", async () => {
    const user = await newUser();
    for (const other of [await newUser(), await newUser({ userName: unique('plain') })]) {
      const answer = await scim.send('PUT', user.meta.location, {
        userName: other.userName.toUpperCase(),
      });
      expect([answer.status, answer.body]).toEqual([
        409,
        {
          schemas: ['urn:ietf:params:scim:api:messages:2.0:Error'],
          ...{
            status: '409',
            scimType: 'uniqueness',
            detail: expect.stringContaining('Another user'),
          },
        },
      ]);
    }
  });
});
