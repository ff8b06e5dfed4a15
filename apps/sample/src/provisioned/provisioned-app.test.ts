import { afterAll, expect, test } from 'vitest';
import { startProvisionedApp } from './provisioned-app.js';

const app = await startProvisionedApp({ host: '127.0.0.1' });
afterAll(() => app.close());

async function send(method: string, path: string, body?: unknown, token = app.token) {
  const type = body === undefined ? {} : { 'content-type': 'application/scim+json' };
  const headers = { authorization: `Bearer ${token}`, ...type } as Record<string, string>;
  const answer = await fetch(app.scimUrl + path, { method, headers, body: JSON.stringify(body) });
  return { status: answer.status, body: JSON.parse((await answer.text()) || '{}') };
}

test('an account is created, found, changed and deleted, and its text stays text', async () => {
  const { body: made } = await send('POST', '/Users', { userName: 'user1', title: 'Clerk' });
  const path = `/Users/${made.id}`;
  expect((await send('POST', '/Users', { userName: 'USER1' })).status).toBe(409);
  await send('PATCH', path, {
    Operations: [
      { op: 'replace', value: { displayName: '<b>One</b>', active: false } },
      { op: 'remove', path: 'title' },
    ],
  });
  const { body: found } = await send('GET', '/Users?filter=userName eq "User1"');
  expect(found.Resources).toEqual([
    { ...made, title: undefined, displayName: '<b>One</b>', active: false },
  ]);
  expect((await send('GET', '/Users?startIndex=2')).body).toMatchObject({ Resources: [] });
  expect(await (await fetch(app.url)).text()).toMatch(/&lt;b&gt;One[^]*Disabled user1/);
  expect((await send('DELETE', path)).status).toBe(204);
  expect((await send('GET', path)).status).toBe(404);
});

test.each<[string, string, unknown, number, string?]>([
  ['GET', '/Users', undefined, 401, 'wrong'],
  ['GET', '/Users?filter=title pr', undefined, 400],
  ['POST', '/Users', [], 400],
  ['POST', '/Users', { userName: 'user2', active: 'False' }, 400],
  ['PATCH', '/Users/none', { Operations: [{ op: 'move' }] }, 400],
])('%s %s with %j gets %i', async (method, path, body, status, token) => {
  expect(await send(method, path, body, token)).toMatchObject({
    status,
    body: { status: String(status) },
  });
});
