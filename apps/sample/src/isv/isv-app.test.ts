import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { createSigningKey } from '../../../../libs/federation/src/testing/signing-key.js';
import {
  APP_ID,
  CONTOSO,
  FABRIKAM,
  issuerOf,
  realmOf,
  TestIssuer,
} from '../../../../libs/relying-party/src/testing/issuer.js';
import { startIsvApp, type IsvApp } from '../index.js';
import { Visitor } from '../testing/visitor.js';

const issuer = await new TestIssuer(await createSigningKey()).listen();
afterAll(() => issuer.close());

async function start() {
  const folder = await mkdtemp(path.join(tmpdir(), 'isv-'));
  const customersFile = path.join(folder, 'customers.json');
  const logged: string[] = [];
  const app = await startIsvApp({
    host: '127.0.0.1',
    displayName: "Ada's $App",
    customersFile,
    trust: { metadataUrl: issuer.metadataUrl(), appId: APP_ID },
    log: (message) => logged.push(message),
  });
  onTestFinished(() => app.close().then(() => rm(folder, { recursive: true })));
  return { app, customersFile, logged, visitor: new Visitor() };
}
const discover = (visitor: Visitor, app: IsvApp, email: string) =>
  visitor.request(`${app.url}/sign-in`, { email });
const signIn = async (visitor: Visitor, app: IsvApp, email: string) =>
  visitor.deliver(
    app.replyUrl,
    await visitor.tokenForm((await discover(visitor, app, email)).next),
  );

test('a customer added while it runs can sign in, and gets its provisioning command', async () => {
  const { app, visitor } = await start();
  expect((await discover(visitor, app, 'bo@contoso.test')).status).toBe(403);
  const [added] = await Promise.all([
    app.addCustomer(' Contoso.TEST'),
    app.addCustomer('fabrikam.test'),
  ]);
  expect(added).toEqual({
    customer: { tenantId: CONTOSO, domains: ['contoso.test'] },
    command: `tenantry sp create --tenant contoso.test --app-id ${APP_ID} --display-name 'Ada'\\''s $App' --reply-url ${app.replyUrl}`,
  });
  expect((await signIn(visitor, app, ' Bo@CONTOSO.test ')).text).toContain(realmOf(CONTOSO));
  expect((await signIn(visitor, app, 'ada@fabrikam.test')).text).toContain(realmOf(FABRIKAM));
});

test('only a domain that a tenant holds becomes a customer', async () => {
  const { app } = await start();
  await expect(app.addCustomer('unknown.test')).rejects.toThrow(/No tenant was found/);
  await expect(app.addCustomer('contoso.test/x')).rejects.toThrow(/not a domain name/);
});

test('no page shows the customers, and typed text stays text', async () => {
  const { app, visitor } = await start();
  await app.addCustomer('contoso.test');
  const pages = [
    await visitor.request(app.url),
    await discover(visitor, app, 'a@b.test'),
    await discover(visitor, app, '"><i>'),
  ];
  expect(pages.map(({ status }) => status)).toEqual([200, 403, 400]);
  for (const { text } of pages) expect(text).not.toMatch(/contoso|bbbbbbbb|<i>/);
});

test('a tenant that provisioned the appId but is not a customer is refused', async () => {
  const { app, visitor } = await start();
  await app.addCustomer('fabrikam.test');
  const { wctx } = await visitor.tokenForm((await discover(visitor, app, 'a@fabrikam.test')).next);
  const form = await issuer.form({ issuer: issuerOf(CONTOSO), audience: realmOf(CONTOSO) });
  const { status, text } = await visitor.deliver(app.replyUrl, { ...form, wctx: wctx! });
  expect([status, text]).toEqual([403, expect.stringContaining('not a customer')]);
});

test('follows edits to the file, and admits nobody while it is broken', async () => {
  const { app, visitor, customersFile, logged } = await start();
  const list = JSON.stringify([{ tenantId: CONTOSO.toUpperCase(), domains: ['Contoso.test'] }]);
  await writeFile(customersFile, `\uFEFF${list}`, 'utf16le');
  expect((await signIn(visitor, app, 'bo@contoso.test')).text).toContain('Signed in');

  await writeFile(customersFile, '[{"tenantId": "contoso"}]');
  expect((await discover(visitor, app, 'bo@contoso.test')).status).toBe(500);
  expect(logged).toEqual([expect.stringContaining('entry 1 needs a "tenantId"')]);
  await expect(app.addCustomer('fabrikam.test')).rejects.toThrow(/cannot be read/);

  await writeFile(customersFile, '[]');
  expect((await visitor.request(app.url)).text).not.toContain('Signed in');
});
