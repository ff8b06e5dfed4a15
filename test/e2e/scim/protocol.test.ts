import { randomUUID } from 'node:crypto';
import { beforeAll, expect, test } from 'vitest';
import type { Api } from '../../support/http.js';
import { createScimToken, ENTERPRISE, filtered, patchOf, scimApi } from '../../support/scim.js';
import { useSharedDeployment } from '../../support/shared-deployment.js';
import { unique, type TestTenant } from '../../support/tenant.js';

const deployment = useSharedDeployment();
let tenant: TestTenant;
let scim: Api;
const people: Record<string, any> = {};

beforeAll(async () => {
  tenant = await deployment.createTenant();
  scim = scimApi(await createScimToken(tenant));
  const mail = (type: string, value: string) => ({ type, value });
  const sent = {
    a: { userName: `A@${tenant.domain}`, title: 'Clerk', emails: [mail('work', 'a@work.test')] },
    b: {
      ...{ userName: 'b@other.test', active: false, externalId: 'Ext', nickName: 'say "hi"\\' },
      emails: [mail('work', 'b@work.test'), mail('home', 'b@home.test')],
    },
    c: { userName: 'c', title: 'Chief Clerk', [ENTERPRISE]: { department: 'Sales' } },
  };
  for (const [name, values] of Object.entries(sent)) {
    people[name] = await scim.post('/Users', { ...values, userType: 'Sample' });
  }
});

const idsIn = ({ Resources }: any) => Resources.map(({ id }: any) => id);
const head = async () => (await tenant.ops.get('/sync')).head;

test.each([
  ['USERNAME sw "a@"', 'a'],
  ['userName eq "B@OTHER.TEST"', 'b'],
  ['userName ne "c"', 'a b'],
  ['userName sw "b_"', ''],
  ['externalId eq "Ext"', 'b'],
  ['externalId eq "ext"', ''],
  ['active eq "False"', 'b'],
  ['title pr', 'a c'],
  ['not (title pr)', 'b'],
  ['title co "f cl"', 'c'],
  ['title ew "clerk" and not (title eq "Clerk")', 'c'],
  ['title eq "Clerk" or nickName pr', 'a b'],
  ['nickName eq "say \\"hi\\"\\\\"', 'b'],
  ['emails eq "b@home.test"', 'b'],
  ['emails[type eq "work"].value eq "b@home.test"', ''],
  ['emails[type eq "work" and value ew "@work.test"]', 'a b'],
  [`${ENTERPRISE}:department eq "sales"`, 'c'],
  ['meta.created gt "2001-01-01T00:00:00Z"', 'a b c'],
])('the filter %s finds [%s]', async (filter, names) => {
  const list = await scim.get(`/Users?${filtered(`userType eq "Sample" and (${filter})`)}`);
  const wanted = names.split(' ').flatMap((name) => people[name]?.id ?? []);
  expect([idsIn(list).sort(), list.totalResults]).toEqual([wanted.sort(), wanted.length]);
});

test.each([
  'userName eq',
  'colour eq "red"',
  '__proto__ pr',
  'active gt true',
  `${'('.repeat(1000)}title pr${')'.repeat(1000)}`,
  Array(51).fill('title pr').join(' or '),
])('a bad filter is refused as one (%#)', async (filter) => {
  const { body } = await scim.send('POST', '/Users/.search', { filter });
  expect(body).toMatchObject({ status: '400', scimType: 'invalidFilter' });
});

test('pages give everyone once, also if a user is created meanwhile', async () => {
  const all = idsIn(await scim.get('/Users'));
  const seen = idsIn(await scim.get('/Users?startIndex=0&count=2'));
  const late = await scim.post('/Users', { userName: unique('late') });
  for (let index = 3; index <= all.length + 1; index += 2) {
    seen.push(...idsIn(await scim.get(`/Users?startIndex=${index}&count=2`)));
  }
  expect(seen).toEqual([...all, late.id]);
  for (const query of ['count=0', 'startIndex=999']) {
    const page = await scim.get(`/Users?${query}`);
    expect(page).toMatchObject({ totalResults: seen.length, Resources: [] });
  }
});

test('a PATCH whose last operation is refused changes nothing', async () => {
  const group = await scim.post('/Groups', { displayName: unique('Team ') });
  const before = await head();
  const rename = { op: 'replace', path: 'displayName', value: 'Changed' };
  const attempts: [any, object, string][] = [
    [people.a, { op: 'add', path: 'manager', value: randomUUID() }, 'invalidValue'],
    [people.a, { op: 'replace', path: 'userName', value: 'C' }, 'uniqueness'],
    [people.a, { op: 'replace', path: 'id', value: 'x' }, 'mutability'],
    [people.a, { op: 'add', path: '__proto__.x', value: 'x' }, 'invalidPath'],
    [people.a, { op: 'add', path: 'emails[type co "z"].value', value: 'x' }, 'noTarget'],
    [group, { op: 'add', path: 'members', value: [{ value: randomUUID() }] }, 'invalidValue'],
  ];
  for (const [{ meta }, last, scimType] of attempts) {
    const { body } = await scim.send('PATCH', meta.location, patchOf(rename, last));
    expect(body).toMatchObject({ scimType });
  }
  expect(await head()).toBe(before);
});

test('PATCHes that arrive together lose nothing of each other', async () => {
  const { meta } = await scim.post('/Users', { userName: unique('busy') });
  const roles = ['a', 'b', 'c', 'd', 'e'];
  const add = (value: string) => patchOf({ op: 'add', path: 'roles', value: [{ value }] });
  await Promise.all(roles.map((role) => scim.patch(meta.location, add(role))));
  expect((await scim.get(meta.location)).roles.map(({ value }: any) => value).sort()).toEqual(
    roles,
  );
});

test('of two creations of one name that arrive together, one succeeds', async () => {
  const name = unique('twin');
  for (const path of ['/Users', '/Groups']) {
    const create = () => scim.send('POST', path, { userName: name, displayName: name });
    const answers = await Promise.all([create(), create()]);
    expect(answers.map(({ status }) => status).sort()).toEqual([201, 409]);
  }
});

test('a deletion frees the name, and a purge blanks what only SCIM had stored', async () => {
  const sent = { userName: unique('gone'), nickName: unique('Nick'), externalId: unique('Ext') };
  const user = await scim.post('/Users', sent);
  const traces = async () => {
    const events = JSON.stringify(await tenant.graph.list('/tenantry/events'));
    return Object.values(sent).filter((value) => events.includes(value));
  };
  expect(await traces()).toHaveLength(3);
  await scim.delete(user.meta.location);
  expect((await scim.send('GET', user.meta.location)).status).toBe(404);
  await tenant.graph.delete(`/directory/deletedItems/${user.id}`);
  expect(await traces()).toEqual([]);
  expect((await scim.post('/Users', sent)).id).not.toBe(user.id);
});

test('a change through Graph shows in SCIM, and what was sent replays', async () => {
  const emails = [{ type: 'work', value: 'old@work.test' }, { value: 'other@home.test' }];
  const user = await scim.post('/Users', { userName: unique('both'), emails });
  await tenant.applied.patch(`/users/${user.id}`, { mail: 'new@work.test' });
  expect(await scim.get(`/Users/${user.id}?attributes=emails.value`)).toEqual({
    ...{ schemas: user.schemas, id: user.id },
    emails: [{ value: 'new@work.test' }, { value: 'other@home.test' }],
  });
  expect(await tenant.ops.post('/sync/verify')).toMatchObject({ differences: [] });
});
