import { afterEach, beforeEach, describe, expect, test } from 'vitest';
import { createSigningKey } from '../../federation/src/testing/signing-key.js';
import {
  CLAIM,
  MemoryReplayStore,
  MultiTenantRelyingParty,
  RelyingParty,
  type TokenUse,
  type TrustOptions,
} from './index.js';
import { APP_ID, CONTOSO, FABRIKAM, issuerOf, realmOf, TestIssuer } from './testing/issuer.js';

const [oldKey, newKey, junkKey] = await Promise.all([
  createSigningKey(),
  createSigningKey(),
  createSigningKey(),
]);
const replyUrl = 'https://app.test/reply';
let issuer: TestIssuer;
let minutesAhead: number;

beforeEach(async () => {
  issuer = await new TestIssuer(oldKey).listen();
  minutesAhead = 0;
});
afterEach(() => issuer.close());

const trust = () => ({
  metadataUrl: issuer.metadataUrl(),
  replyUrl,
  minRefreshIntervalMs: 20,
  now: () => new Date(Date.now() + minutesAhead * 60_000),
});
const create = (options: Partial<TrustOptions> = {}) =>
  new RelyingParty({ ...trust(), realm: realmOf(FABRIKAM), ...options });
const verdict = (validation: Promise<unknown>) =>
  validation.then(
    () => 'accepted',
    (error) => error.reason ?? error,
  );
const queryOf = (url: string) => Object.fromEntries(new URL(url).searchParams);

describe('one tenant', () => {
  test('builds its URLs from one fetch of metadata', async () => {
    const party = create();
    const [signIn, signOut] = await Promise.all([
      party.signInUrl({ wctx: 'a&b', wfresh: 0, whr: 'fabrikam.test' }),
      party.signOutUrl(),
    ]);
    const always = { wtrealm: realmOf(FABRIKAM), wreply: replyUrl };
    expect(signIn).toContain(`${issuer.url}/v2/wsfederation?`);
    expect(queryOf(signIn)).toEqual({
      wa: 'wsignin1.0',
      ...always,
      wctx: 'a&b',
      wfresh: '0',
      whr: 'fabrikam.test',
    });
    expect(queryOf(signOut)).toEqual({ wa: 'wsignout1.0', ...always });
    expect(issuer.fetches).toBe(1);
  });

  test('stops reading a run of large junk, and still accepts an ordinary token', async () => {
    const party = create();
    const form = await issuer.form();
    const wresult = form.wresult.replace('</Assertion>', `${'<x/>'.repeat(5_500)}$&`);
    const verdicts = new Set<string>();
    for (let sent = 0; sent < 200 && !verdicts.has('busy'); sent++) {
      verdicts.add(await verdict(party.validate({ ...form, wresult })));
    }
    expect([...verdicts]).toEqual(['altered', 'busy']);
    expect(await verdict(party.validate(form))).toBe('accepted');
  });

  test('accepts a token once, even when posted many times at once', async () => {
    const party = create();
    const body = new URLSearchParams({ ...(await issuer.form()), wctx: 'x' }).toString();
    const results = await Promise.allSettled([1, 2, 3].map(() => party.validate(body)));
    expect(results).toMatchObject([
      { value: { wctx: 'x', claims: { [CLAIM.name]: ['ada@fabrikam.test'] } } },
      { reason: { reason: 'replayed' } },
      { reason: { reason: 'replayed' } },
    ]);
    minutesAhead = 64;
    expect(await verdict(party.validate(body))).toBe('replayed');
    minutesAhead = 66;
    expect(await verdict(party.validate(body))).toBe('expired');
  });

  test("refuses another tenant's issuer, another audience, and other messages", async () => {
    const party = create();
    expect(await verdict(party.validate(await issuer.form({ issuer: issuerOf(CONTOSO) })))).toBe(
      'issuer',
    );
    expect(await verdict(party.validate(await issuer.form({ audience: realmOf(CONTOSO) })))).toBe(
      'audience',
    );
    expect(await verdict(party.validate({ ...(await issuer.form()), wa: 'x' }))).toBe('malformed');
    expect(await verdict(party.validate(undefined))).toBe('malformed');
    expect(issuer.fetches).toBe(1);
  });

  test('tells a supplied replay store to keep the record through the skew', async () => {
    const uses: TokenUse[] = [];
    const party = create({ replayStore: { useOnce: async (use) => uses.push(use) === 0 } });
    const issuedAt = new Date();
    expect(await verdict(party.validate(await issuer.form({ issuedAt })))).toBe('replayed');
    expect(uses).toMatchObject([{ issuedAt, keepUntil: new Date(+issuedAt + 65 * 60_000) }]);
  });

  test('refuses an insecure URL when it is set up', () => {
    expect(() => create({ replyUrl: 'http://app.test' })).toThrow(/replyUrl must be https/);
  });
});

describe('key rollover', () => {
  test('a key staged and promoted at once fails no sign-in, and costs one fetch', async () => {
    const party = create();
    await party.metadata();
    issuer.published = [newKey, oldKey];
    const forms = await Promise.all(
      [newKey, newKey, oldKey, newKey].map((key) => issuer.form({}, key)),
    );
    const verdicts = await Promise.all(forms.map((form) => verdict(party.validate(form))));
    expect(verdicts).toEqual(Array(4).fill('accepted'));
    expect(issuer.fetches).toBe(2);
  });

  test('a replica that serves old metadata once more fails no sign-in', async () => {
    const party = create();
    await party.metadata();
    issuer.lagging = [[oldKey]];
    issuer.published = [newKey, oldKey];
    expect(await verdict(party.validate(await issuer.form({}, newKey)))).toBe('accepted');
  });

  test('junk tokens share their fetches, and do not hide a rollover just after', async () => {
    const party = create();
    await party.metadata();
    const junk = await issuer.form({}, junkKey);
    const verdicts = await Promise.all(
      Array.from({ length: 20 }, () => verdict(party.validate(junk))),
    );
    expect(verdicts).toEqual(Array(20).fill('unknown-key'));
    expect(issuer.fetches).toBe(3);
    issuer.published = [newKey, oldKey];
    expect(await verdict(party.validate(await issuer.form({}, newKey)))).toBe('accepted');
  });

  test('a retired key is refused as soon as the copy is stale', async () => {
    const party = create();
    await party.metadata();
    issuer.published = [newKey];
    expect(await verdict(party.validate(await issuer.form()))).toBe('accepted');
    minutesAhead = 6;
    expect(await verdict(party.validate(await issuer.form()))).toBe('unknown-key');
  });

  test('the last good copy serves through an outage, which is reported and not hammered', async () => {
    const errors: Error[] = [];
    const party = create({ onRefreshError: (error) => errors.push(error) });
    issuer.down = true;
    expect(await verdict(party.signInUrl())).toBe('unreachable');
    issuer.down = false;
    await party.signInUrl();
    issuer.down = true;
    minutesAhead = 6;
    for (let i = 0; i < 3; i++)
      expect(await verdict(party.validate(await issuer.form()))).toBe('accepted');
    expect([issuer.fetches, errors.length]).toEqual([3, 2]);
  });
});

describe('many tenants', () => {
  const multiTenant = (customers: Set<string>) =>
    new MultiTenantRelyingParty({
      ...trust(),
      appId: APP_ID.toUpperCase(),
      isCustomer: async (tenantId) => customers.has(tenantId),
    });
  const ofContoso = { issuer: issuerOf(CONTOSO), audience: realmOf(CONTOSO) };

  test('admits a tenant from the moment it is a customer', async () => {
    const customers = new Set<string>();
    const party = multiTenant(customers);
    expect(await verdict(party.validate(await issuer.form(ofContoso)))).toBe('not-a-customer');
    customers.add(CONTOSO);
    expect((await party.validate(await issuer.form(ofContoso))).tenantId).toBe(CONTOSO);
    expect(queryOf(await party.signInUrl(CONTOSO)).wtrealm).toBe(realmOf(CONTOSO));
  });

  test.each([
    [{ audience: realmOf(FABRIKAM) }, 'audience'],
    [{ audience: `spn:${APP_ID}` }, 'audience'],
    [{ audience: `spn:${FABRIKAM}@${CONTOSO}` }, 'audience'],
    [{ issuer: `spn:other@${CONTOSO}` }, 'issuer'],
    [{ claims: { [CLAIM.tenantId]: FABRIKAM } }, 'issuer'],
  ])('refuses %j between two customers', async (change, reason) => {
    const party = multiTenant(new Set([FABRIKAM, CONTOSO]));
    expect(await verdict(party.validate(await issuer.form({ ...ofContoso, ...change })))).toBe(
      reason,
    );
  });
});

test('a full replay store admits new tokens, and still no replay', () => {
  const store = new MemoryReplayStore(2);
  const use = (n: number) =>
    store.useOnce({ key: `${n}`, issuedAt: new Date(n), keepUntil: new Date(99) });
  expect([1, 2, 3, 4].map(use)).toEqual([true, true, true, true]);
  expect([1, 2, 3, 4, 5].map(use)).toEqual([false, false, false, false, true]);
});
