import { afterAll, expect, test } from 'vitest';
import { startStandInProvider } from '../index.js';

const loginEndpoint = 'http://localhost:1/login/wsfed';
const account = { userPrincipalName: 'a@b.test', onPremisesImmutableId: 'YQ==', password: 'right' };
const provider = await startStandInProvider({ account, loginEndpoint, host: '127.0.0.1' });
afterAll(() => provider.close());

async function post(parameters: object, fields: object = {}) {
  const wtrealm = 'urn:federation:MicrosoftOnline';
  const query = { wa: 'wsignin1.0', wtrealm, wreply: loginEndpoint, ...parameters };
  const response = await fetch(`${provider.url}/wsfed?${new URLSearchParams(query)}`, {
    method: 'POST',
    body: new URLSearchParams({ username: ' A@b.test', password: 'right', ...fields }),
    redirect: 'manual',
  });
  return [response.status, (await response.text()).includes('name="wresult"')];
}

test('gives a token only for the right name and password', async () => {
  expect(await post({})).toEqual([200, true]);
  expect(await post({}, { password: 'wrong' })).toEqual([200, false]);
  expect(await post({}, { username: 'c@b.test' })).toEqual([200, false]);
});

test.each([
  { wreply: 'https://elsewhere.test/' },
  { wtrealm: 'urn:other' },
  { wa: 'wsignout1.0', wreply: 'https://elsewhere.test/' },
  { wa: 'wsignout1.0', wreply: `${loginEndpoint}/../../other` },
])('answers nobody but login: %j', async (parameters) => {
  expect(await post(parameters)).toEqual([400, false]);
});

test('listens on loopback only', async () => {
  const start = startStandInProvider({ account, loginEndpoint, host: '0.0.0.0' });
  await expect(start).rejects.toThrow(/loopback/);
});
