import { expect, it } from 'vitest';
import { ScimClient } from './client.js';
import type { TargetError } from './target-error.js';

const token = 'fictional-token';

function answering(status: number, body: unknown, address = 'https://app.test/scim/') {
  const urls: string[] = [];
  const client = new ScimClient({ address, token }, async (url) => {
    urls.push(url);
    return { status, headers: {}, body: Buffer.from(JSON.stringify(body)) };
  });
  return { client, urls };
}

const faultOf = (call: Promise<unknown>) =>
  call.then(
    () => 'none',
    ({ fault }: TargetError) => `${fault.severity} ${fault.code}`,
  );

it.each([
  [302, 'quarantine Redirected', 'quarantine Redirected'],
  [400, 'failed Refused', 'failed Refused'],
  [401, 'quarantine InvalidCredentials', 'quarantine InvalidCredentials'],
  [403, 'quarantine InvalidCredentials', 'failed Refused'],
  [404, 'quarantine EndpointNotFound', 'failed Refused'],
  [409, 'failed Conflict', 'failed Conflict'],
  [429, 'unavailable TargetUnavailable', 'unavailable TargetUnavailable'],
  [503, 'unavailable TargetUnavailable', 'unavailable TargetUnavailable'],
  [200, 'unavailable InvalidAnswer', 'none'],
])('takes a bare %i for "%s" in a search, and "%s" in a patch', async (status, search, patch) => {
  const { client } = answering(status, {});
  expect(await faultOf(client.test())).toBe(search);
  expect(await faultOf(client.patch('user', '1', []))).toBe(patch);
});

it.each([undefined, '', '..', 'a\nb', 'x'.repeat(257), `of-${token}`, {}])(
  'refuses the id %j',
  async (id) => {
    expect(await faultOf(answering(201, { id }).client.create('user', {}))).toBe(
      'failed InvalidAnswer',
    );
  },
);

it("keeps the address's own query, and an id within its segment", async () => {
  const { client, urls } = answering(204, {}, 'https://app.test/scim/?aadOptscim062020&org=7');
  await client.delete('user', '../Groups/1?x');
  expect(urls).toEqual(['https://app.test/scim/Users/..%2FGroups%2F1%3Fx?org=7']);
});
