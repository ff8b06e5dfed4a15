import { beforeAll, describe, expect, test } from 'vitest';
import { useDeployment } from '../../support/deployment.js';
import type { Api } from '../../support/http.js';
import { newGroup, type TestTenant } from '../../support/tenant.js';
import { invalid, listed, malformed, outcome, unsupported } from './answers.js';
import { logLength, mirror, ref, urlOf } from './scene.js';

const deployment = useDeployment();
let tenant: TestTenant, graph: Api;
let ada: string, bob: string, cleo: string;

const names = async (path: string) => (await graph.list(path)).map((each) => each.displayName);

beforeAll(async () => {
  tenant = await deployment.createTenant({ domain: 'x.test' });
  graph = tenant.graph;
  const people = [
    { displayName: 'Ada Example', userPrincipalName: "d'arcy@x.test", city: 'Oslo' },
    { displayName: 'bob Sample', mail: 'a+b@x.test', otherMails: ['b@y.test'], city: 'Rome' },
    { displayName: 'Cléo 100%', userPrincipalName: 'a_b.test#EXT#@x.test', accountEnabled: false },
  ];
  [ada, bob, cleo] = (await mirror(tenant, 'user', people)) as [string, string, string];
});

const [ADA, ADMIN, BOB, CLEO] = ['Ada Example', 'Administrator', 'bob Sample', 'Cléo 100%'];

test.each([
  ["$filter=userPrincipalName eq 'd''arcy@x.test'", [ADA]],
  ["$filter=mail eq 'a%2Bb@x.test'", [BOB]],
  ["$FILTER=DISPLAYNAME EQ 'CLÉO 100%25'", [CLEO]],
  ["filter=city+eq+'oslo'", [ADA]],
  ["$filter=city ne 'Oslo'", [ADMIN, BOB, CLEO]],
  ['$filter=city eq null', [ADMIN, CLEO]],
  ["$filter=city in ('Oslo','Rome','Bern')", [ADA, BOB]],
  ["$filter=displayName ge 'adm' and displayName le 'c'", [ADMIN, BOB]],
  ["$filter=not(startswith(displayName,'ad'))", [BOB, CLEO]],
  ["$filter=endswith(displayName,'%25') or city eq 'Rome'", [BOB, CLEO]],
  ["$filter=otherMails/any(m:endswith(m,'@Y.test'))", [BOB]],
  ['$filter=accountEnabled eq false and createdDateTime ge 2020-01-01T00:00:00Z', [CLEO]],
  ['$search="displayName:sam"', [BOB]],
  ['$search="displayName:exam" OR "displayName:sam"&$filter=city eq \'Oslo\'', [ADA]],
])('/users?%s, with or without ConsistencyLevel', async (query, expected) => {
  for (const api of [graph, graph.with({ consistencyLevel: 'eventual' })]) {
    const page = await api.get(`/users?${query}&$orderby=displayName&$count=true`);
    expect(page.value.map((user: any) => user.displayName)).toEqual(expected);
    expect(page['@odata.count']).toBe(expected.length);
    expect((await api.send('GET', `/users/$count?${query}`)).text).toBe(`${expected.length}`);
  }
});

test('a guest is found by its percent-encoded name, and a plus inside a batch', async () => {
  expect((await graph.get('/users/a_b.test%23EXT%23@x.test')).id).toBe(cleo);
  const requests = [{ id: '1', method: 'GET', url: "/users?$filter=mail eq 'a%2Bb@x.test'" }];
  const { responses } = await graph.post('/$batch', { requests });
  expect(responses).toMatchObject([{ status: 200, body: { value: [{ id: bob }] } }]);
});

test('$select gives exactly what it names, and $orderby ignores letter case', async () => {
  const page = await graph.get('/users?$select=DisplayName, city&$orderby=displayName desc&$top=2');
  expect(page).toEqual({
    '@odata.context': `${graph.base}/$metadata#users(displayName,city)`,
    '@odata.nextLink': expect.stringContaining(`${graph.base}/users?`),
    value: [
      { displayName: CLEO, city: null },
      { displayName: BOB, city: 'Rome' },
    ],
  });
  expect(await names(page['@odata.nextLink'])).toEqual([ADMIN, ADA]);
});

test('page two of an endswith query needs no header', async () => {
  const query = "/users?$filter=endswith(displayName,'ample')&$count=true&$top=1";
  const first = await graph.with({ consistencyLevel: 'eventual' }).get(query);
  const second = await graph.get(first['@odata.nextLink']);
  expect([first.value[0].id, second.value[0].id].sort()).toEqual([ada, bob].sort());
  expect(second['@odata.nextLink']).toBeUndefined();
});

test('$expand and the other options work on what an object links to', async () => {
  const group = await tenant.createGroup({ 'members@odata.bind': [ada, bob, cleo].map(urlOf) });
  await graph.put(`/users/${ada}/manager/$ref`, ref(bob));
  const user = await graph.get(`/users/${ada}?$expand=manager($select=id,city),memberOf`);
  expect(user.manager).toEqual({ '@odata.type': '#microsoft.graph.user', id: bob, city: 'Rome' });
  expect(user.memberOf).toMatchObject([{ id: group.id }]);
  expect(await graph.get(`/users/${bob}?$expand=manager`)).not.toHaveProperty('manager');
  const members = `/groups/${group.id}/members`;
  expect(await names(`${members}?$filter=city ne null&$orderby=displayName desc&$top=1`)).toEqual([
    BOB,
    ADA,
  ]);
  expect((await graph.send('GET', `${members}/$count`)).text).toBe('3');
});

test.each([
  ["/users?$filter=userPrincipalName eq 'd'arcy@x.test'", malformed('double it')],
  ['/users?$filter=city eq', malformed('Invalid filter clause: ')],
  ['/users?$filter=', malformed('Invalid filter clause: ')],
  ["/users?$filter=accountEnabled eq 'true'", malformed('Invalid filter clause: ')],
  ["/users?$filter=shoeSize eq 'x'", unsupported('shoeSize')],
  ["/users?$filter=startswith(sealedPasswordHash,'a')", unsupported('sealedPasswordHash')],
  ["/users?$filter=contains(city,'x')", unsupported('contains')],
  ["/applications?$filter=replyUrls/any(u:u eq 'x')", unsupported('replyUrls')],
  ['/users?$search=ada', malformed('double quotes')],
  ['/users?$orderby=city', unsupported('city')],
  ['/users?$orderby=displayName,userPrincipalName', unsupported('more than one')],
  ['/users?$select=shoeSize', malformed('shoeSize')],
  ['/users?$select=sessionStamp', malformed('sessionStamp')],
  ['/groups?$select=members@odata.bind', malformed('members@odata.bind')],
  ['/directoryRoleTemplates?$select=roleTemplateId', malformed('roleTemplateId')],
  ['/users?$expand=photo', malformed('photo')],
  ['/users?$expand=,', unsupported('$expand')],
  ['/users?$expand=manager($expand=manager)', unsupported('$expand')],
  ['/users?$top=0', unsupported('between 1 and 999')],
  ['/users?$top=1000', unsupported('between 1 and 999')],
  ['/users?$top=1.5', unsupported('between 1 and 999')],
  ['/users?$top=1&top=2', malformed('more than once')],
  ['/users?$count=yes', malformed('$count')],
  ['/users?$skip=1', unsupported('$skip')],
  ['/users?$apply=x', unsupported('$apply')],
  ['/users?$skiptoken=x', invalid('$skiptoken')],
  ["/users/admin@x.test?$filter=city eq 'x'", unsupported('$filter')],
  ['/users/delta?$filter=id ne null', unsupported('$filter')],
  ['/users/delta?$expand=memberOf', unsupported('only manager')],
  ['/users?$filter=assignedLicenses/$count eq 1', unsupported("'eq 0' or 'ne 0'")],
  ['/users?$filter=city/$count eq 0', unsupported('needs a collection')],
  ['/users?$expand=manager($levels=101)', unsupported('$levels')],
  ['/users?$expand=directReports($levels=max)', unsupported('$levels')],
  ["/users/delta?$filter=city eq 'x'", unsupported('city')],
  ['/me', malformed("segment 'me'")],
  ['/users/admin@x.test/messages', malformed("segment 'messages'")],
  ['/directory/deletedItems', unsupported('Add a cast')],
])('%s is refused, and not ignored', async (path, refusal) => {
  expect(await outcome(graph, 'GET', path)).toEqual(refusal);
});

describe('with more than a page of users', () => {
  let crowded: TestTenant, ids: string[];
  beforeAll(async () => {
    crowded = await deployment.createTenant();
    const people = Array.from({ length: 120 }, (_, at) => ({ displayName: `Twin ${at % 3}` }));
    ids = await mirror(crowded, 'user', people);
  });

  test('a page holds 100, or up to 999, and an expansion 20', async () => {
    const first = await crowded.graph.get('/users?$count=true');
    expect([first.value.length, first['@odata.count']]).toEqual([100, 121]);
    expect(await crowded.graph.list(first['@odata.nextLink'])).toHaveLength(21);
    const whole = await crowded.graph.get('/users?$top=999');
    expect([whole.value.length, whole['@odata.nextLink']]).toEqual([121, undefined]);
    const { id } = await crowded.createGroup({ 'members@odata.bind': ids.slice(0, 20).map(urlOf) });
    await crowded.addMember(`/groups/${id}`, ids[20]!);
    expect((await crowded.graph.list('/groups?$expand=members'))[0].members).toHaveLength(20);
  });

  test("a page's token is good for no other query or tenant", async () => {
    const link = (await crowded.graph.get('/users?$top=1'))['@odata.nextLink'];
    const refusal = invalid('$skiptoken');
    expect(await outcome(graph, 'GET', link)).toEqual(refusal);
    for (const other of [`${link}&$orderby=displayName`, link.replace('/users', '/groups')])
      expect(await outcome(crowded.graph, 'GET', other)).toEqual(refusal);
  });

  test.each(['', '&$orderby=displayName', '&$orderby=displayName desc'])(
    'no row is missed or repeated while others come and go (%s)',
    async (order) => {
      const before = await listed(crowded.graph, '/users');
      const seen: string[] = [];
      for (let next = `/users?$top=17${order}`; next;) {
        const page = await crowded.graph.get(next);
        seen.push(...page.value.map((user: any) => user.id));
        next = page['@odata.nextLink'];
        // The row that the token points at is the hardest one to lose.
        const last = page.value.at(-1);
        if (last.displayName !== ADMIN) await crowded.graph.delete(`/users/${last.id}`);
        await mirror(crowded, 'user', [{ displayName: 'Twin 0' }, { displayName: 'Twin 2' }]);
      }
      expect(new Set(seen).size).toBe(seen.length);
      expect(seen).toEqual(expect.arrayContaining(before));
    },
  );
});

describe('$batch', () => {
  const run = async (...requests: object[]) => {
    const { responses } = await graph.post('/$batch', { requests });
    return Object.fromEntries(responses.map((response: any) => [response.id, response]));
  };
  const get = (id: string, url: string, more = {}) => ({ id, method: 'GET', url, ...more });

  test('takes a URL in each spelling, unless it names another server', async () => {
    const spellings = ['users', '/users', 'v1.0/users', '/v1.0/users', `${graph.base}/users`];
    spellings.push(
      'https://graph.invalid/v1.0/users',
      `${deployment.urls.directory}@graph.invalid/users`,
    );
    const answers = await run(...spellings.map((url, at) => get(`${at}`, `${url}/${ada}`)));
    expect(Object.values(answers)).toMatchObject([
      ...Array(5).fill({ status: 200, body: { id: ada } }),
      ...Array(2).fill({
        status: 400,
        body: { error: { message: expect.stringContaining('graph.invalid') } },
      }),
    ]);
  });

  test('runs dependencies first, and answers 424 down the chain of a failure', async () => {
    const path = '/domains/batched.test';
    const answers = await run(
      get('read', path, { dependsOn: ['create'] }),
      { id: 'create', method: 'POST', url: '/domains', body: { id: 'batched.test' } },
      get('fails', '/users/nobody@x.test'),
      { id: 'blocked', method: 'DELETE', url: path, dependsOn: ['read', 'fails'] },
      get('further', path, { dependsOn: ['blocked'] }),
      { id: 'nested', method: 'POST', url: '/$batch', body: { requests: [get('1', path)] } },
    );
    expect(answers).toMatchObject({
      create: { status: 201, headers: { 'Tenantry-Position': expect.any(String) } },
      read: { status: 200, headers: { 'Content-Type': 'application/json' } },
      fails: { status: 404, body: { error: { code: 'Request_ResourceNotFound' } } },
      blocked: { status: 424 },
      further: { status: 424 },
      nested: { status: 400 },
    });
    expect(await outcome(graph, 'GET', path)).toEqual([200]);
  });

  test('answers with its last position, and waits for all of its writes if asked to', async () => {
    const slow = await deployment.createTenant();
    await slow.setDelay('1h');
    const send = async (wait: number, ...writes: [string, object][]) => {
      const requests = writes.map(([url, body], id) => ({ id, method: 'POST', url, body }));
      const { headers } = await slow.graph
        .with({ prefer: `wait=${wait}` })
        .send('POST', '/$batch', { requests });
      expect(Number(headers.get('tenantry-position'))).toBe(await logLength(slow));
      return headers.get('tenantry-sync');
    };
    expect(await send(30, ['/groups', newGroup()], ['/groups', newGroup()])).toBe('applied');
    expect(await send(1, ['/applications', { displayName: 'App' }], ['/groups', newGroup()])).toBe(
      'pending',
    );
  });

  test.each([
    ['at least one', []],
    ['id of its own', [get('a', '/users'), get('A', '/users')]],
    ['not in the batch', [get('a', '/users', { dependsOn: ['b'] })]],
    [
      'itself',
      [get('a', '/users', { dependsOn: ['b'] }), get('b', '/users', { dependsOn: ['a'] })],
    ],
  ])('is refused whole, saying "%s"', async (words, requests) => {
    expect(await outcome(graph, 'POST', '/$batch', { requests })).toEqual(invalid(words));
  });
});
