import { expect, test } from 'vitest';
import { Sessions, type ProofMethod } from '#sign-in';
import { openTestStores } from '../../../../libs/sign-in/src/testing/stores.js';
import { LoginCookies } from './login-cookies.js';
import { SessionWriter } from './session-writer.js';

const HOUR = 3_600_000;
const ada = { tenantId: 'tenant', userId: 'ada', sessionStamp: '1' };
const payroll = { protocol: 'wsfed', appId: 'payroll', returnAddress: 'https://payroll.test/' };

async function sessions() {
  const { stores, keyring, clock, settings } = await openTestStores({
    loginUrl: 'https://login.test',
  });
  const reader = new Sessions(stores.expiring, undefined as never, clock);
  const cookies = new LoginCookies(settings, keyring);
  const writer = new SessionWriter(settings, stores.expiring, reader, cookies, clock);
  const browser = () => {
    const jar: Record<string, string> = {};
    const setCookie = (name: string, value: string) => (jar[name] = value);
    const reply: any = { request: { cookies: jar, headers: {}, ip: '192.0.2.1' }, setCookie };
    return async (user = ada, method: ProofMethod = 'password') => {
      clock.time += 1_000;
      return (await writer.start(reply, user, { method, at: clock.time, transactionId: 'any' }))!;
    };
  };
  return { reader, clock, browser };
}

test("another proof keeps the session's id, and only the newest cookie finds it", async () => {
  const { reader, clock, browser } = await sessions();
  const prove = browser();
  const first = await prove();
  await prove(ada, 'federated');
  const last = await prove();
  expect(last).toMatchObject({
    sid: first.sid,
    proofs: [
      { method: 'federated', at: clock.time - 1_000 },
      { method: 'password', at: clock.time },
    ],
  });
  expect([await reader.find(first), await reader.find(last)]).toEqual([undefined, last]);
});

test.each([
  ['another user', { userId: 'bo' }],
  ['the same id in another tenant', { tenantId: 'other' }],
  ['a user whose sessions were revoked', { sessionStamp: '2' }],
  ['a user whose domain was federated', { federation: { root: 'a.test', id: 'f' } }],
])('%s gets a new session with none of the old proofs', async (_case, changes) => {
  const { reader, browser } = await sessions();
  const prove = browser();
  const first = await prove();
  const second = await prove({ ...ada, ...changes }, 'federated');
  expect(second.sid).not.toBe(first.sid);
  expect(second.proofs.map(({ method }) => method)).toEqual(['federated']);
  expect(await reader.find(first)).toBeUndefined();
  expect((await reader.endAllIn(second)).map(({ sid }) => sid)).toEqual([second.sid, first.sid]);
});

test("sessions are listed by user, and a browser's sign-out ends only its own", async () => {
  const { reader, browser } = await sessions();
  const [here, there] = [await browser()(), await browser()()];
  await browser()({ ...ada, userId: 'adam' });
  const listed = async () => (await reader.ofUser('tenant', 'ada')).map(({ sid }) => sid).sort();
  expect(await listed()).toEqual([here.sid, there.sid].sort());
  await reader.endAllIn(here);
  expect(await listed()).toEqual([there.sid]);
});

test('a participant is remembered after the session, until its last token has expired', async () => {
  const { reader, clock, browser } = await sessions();
  const session = await browser()();
  await reader.noteParticipant(session, payroll, 24 * HOUR);
  await reader.noteParticipant(session, { ...payroll, appId: 'brief' }, HOUR);
  clock.time = session.expiresAt + 24 * HOUR;
  expect(await reader.find(session)).toBeUndefined();
  const [past] = await reader.endAllIn(session);
  expect(await reader.participantsOf(past!)).toEqual([payroll]);
  clock.time += HOUR;
  expect(await reader.participantsOf(session)).toEqual([]);
});

test('a second factor begins no session, and makes none last longer', async () => {
  const { browser } = await sessions();
  const prove = browser();
  expect(await prove(ada, 'totp')).toBeUndefined();
  const { sid, expiresAt } = await prove();
  expect(await prove({ ...ada, userId: 'bo' }, 'totp')).toBeUndefined();
  expect(await prove(ada, 'totp')).toMatchObject({ sid, expiresAt });
});
