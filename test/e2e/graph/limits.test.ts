import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { beforeAll, describe, expect, test } from 'vitest';
import { SmallHeapDeployment, useDeployment } from '../../support/deployment.js';
import { read, type Api } from '../../support/http.js';
import { newGroup, unique, type TestTenant } from '../../support/tenant.js';
import { duplicate, nameInUse, outcome } from './answers.js';
import { logLength } from './scene.js';

const deployment = useDeployment([], SmallHeapDeployment);
let tenant: TestTenant, graph: Api;
beforeAll(async () => {
  tenant = await deployment.createTenant();
  graph = tenant.graph;
});

const MIB = 1024 * 1024;
const times = <Item>(length: number, make: (at: number) => Item) =>
  Array.from({ length }, (_, at) => make(at));

async function post(path: string, body: string | Buffer, type = 'application/json', api = graph) {
  const headers = { ...api.headers, 'content-type': type };
  return read(await fetch(api.base + path, { method: 'POST', headers, body }));
}

const padded = (body: object, bytes: number) => JSON.stringify(body).padEnd(bytes);
const newTenant = () => ({ displayName: 'Padded', domain: `${unique('t')}.test` });
const creation = (id: number) => ({ id, method: 'POST', url: '/groups', body: newGroup() });
const batch = (size: number) => ({ requests: times(size, creation) });
const filter = (text: string) => graph.send('GET', `/users?$filter=${text}`);
const bracketed = (depth: number) => `${'('.repeat(depth)}city eq 'x'${')'.repeat(depth)}`;
const urls = (count: number) => times(count, (at) => `https://app.test/${at}`);
const principal = (replyUrls: string[]) =>
  graph.send('POST', '/servicePrincipals', { displayName: 'App', replyUrls });
/** An annotation may hold any JSON, so only the depth is at stake. */
const nested = (depth: number) =>
  newGroup({ '@odata.type': JSON.parse('['.repeat(depth - 1) + ']'.repeat(depth - 1)) });

test.each([
  ['1 MiB', 413, (over: number) => post('/groups', padded(newGroup(), MIB + over))],
  [
    '1 MiB',
    413,
    (over: number) => post('/tenants', padded(newTenant(), MIB + over), undefined, deployment.ops),
  ],
  ['4 MiB', 413, (over: number) => post('/$batch', padded(batch(1), 4 * MIB + over))],
  ['limit of 20', 400, (over: number) => graph.send('POST', '/$batch', batch(20 + over))],
  ['limit of 32', 400, (over: number) => graph.send('POST', '/groups', nested(32 + over))],
  ['limit of 4 KiB', 400, (over: number) => filter(`city eq '${'x'.repeat(4086 + over)}'`)],
  ['deeper than the limit of 20', 400, (over: number) => filter(bracketed(20 + over))],
  ['limit of 256', 400, (over: number) => principal([...urls(255 + over), 'http://localhost:1/'])],
  [
    "'web.redirectUris': it has more than the limit of 256",
    400,
    (over: number) =>
      graph.send('POST', '/applications', {
        displayName: 'App',
        web: { redirectUris: urls(256 + over) },
      }),
  ],
])('"%s" is said one past that limit, and nothing is stored', async (words, status, send) => {
  expect((await send(0)).status).toBeLessThan(300);
  const before = await logLength(tenant);
  const refused = await send(1);
  expect(refused.status).toBe(status);
  expect(refused.body.error.message).toContain(words);
  expect(await logLength(tenant)).toBe(before);
});

test('a request in a batch has the same limit on its body as one alone', async () => {
  const large = { ...creation(1), body: newGroup({ '@odata.type': 'x'.repeat(MIB) }) };
  const { responses } = await graph.post('/$batch', { requests: [large, creation(2)] });
  expect(responses).toMatchObject([{ status: 413 }, { status: 201 }]);
});

test('a $filter may be wide, which is not deep', async () => {
  expect((await filter(times(200, () => "city ne 'x'").join(' or '))).status).toBe(200);
});

test('a reply URL is https, or http on loopback', async () => {
  const loopback = ['http://localhost:3000/a', 'http://127.0.0.1/a', 'http://[::1]:1/a'];
  expect((await principal(loopback)).body.replyUrls).toEqual(loopback);
  const before = await logLength(tenant);
  for (const url of [
    'http://app.test/',
    'http://localhost.app.test/',
    'http://localhost@app.test/',
    'https://*.app.test/',
    'https://app.test/#fragment',
    'javascript:void(0)',
    '/reply',
  ]) {
    const { status, body } = await principal([url]);
    expect([status, body.error?.message], url).toEqual([
      400,
      expect.stringMatching('http on loopback'),
    ]);
  }
  expect(await logLength(tenant)).toBe(before);
});

test('a body is read in the encoding that it names, and refused if it is not JSON', async () => {
  const json = JSON.stringify(newGroup({ displayName: 'Zoë' }));
  for (const [bytes, type] of [
    [Buffer.from(`\ufeff${json}`), undefined],
    [Buffer.from(`\ufeff${json}`, 'utf16le'), undefined],
    [Buffer.from(json, 'latin1'), 'application/json; charset=iso-8859-1'],
  ] as const)
    expect((await post('/groups', bytes, type)).body.displayName).toBe('Zoë');
  for (const [bytes, type, status, words] of [
    [Buffer.from(json, 'latin1'), undefined, 400, 'not valid utf-8'],
    [json.slice(0, -1), undefined, 400, 'not valid JSON'],
    ['[]', undefined, 400, 'JSON object'],
    [json, 'text/plain', 415, 'application/json'],
  ] as const) {
    const { body, ...answer } = await post('/groups', bytes, type);
    expect([answer.status, body.error.message]).toEqual([status, expect.stringMatching(words)]);
  }
});

describe('of 50 creations at once', () => {
  async function race(path: string, body: (at: number) => object, refusal: unknown[]) {
    const before = await logLength(tenant);
    const answers = await Promise.all(times(50, (at) => outcome(graph, 'POST', path, body(at))));
    expect(answers.sort()).toEqual([[201], ...Array(49).fill(refusal)]);
    expect(await logLength(tenant)).toBe(before + 1);
  }

  test('one gets a user principal name', () => {
    const named = (at: number) =>
      tenant.newUser({ userPrincipalName: `${at % 2 ? 'ONE' : 'one'}@${tenant.domain}` });
    return race('/users', named, duplicate('userPrincipalName'));
  });

  test('one gets a service principal name', () => {
    const body = { displayName: 'App', servicePrincipalNames: ['https://one.test'] };
    return race('/servicePrincipals', () => body, nameInUse('https://one.test'));
  });
});

test('a client that sends all of a huge body before it reads still gets the answer', async () => {
  const { port, host } = new URL(graph.base);
  const socket = connect(Number(port), '127.0.0.1');
  const head = (line: string, header: string) =>
    `${line} HTTP/1.1\r\nhost: ${host}\r\n${header}\r\n\r\n`;
  socket.write(head('POST /v1.0/groups', `content-length: ${32 * MIB}`));
  await promisify(socket.write.bind(socket))(Buffer.alloc(32 * MIB));
  socket.write(head('GET /healthz', 'connection: close'));
  expect(await text(socket)).toMatch(/^HTTP\/1.1 413 .*limit of 4 MiB.*HTTP\/1.1 200 /s);
});
