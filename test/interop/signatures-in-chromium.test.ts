import type { BrowserContextOptions } from 'playwright-core';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { CLAIM, messageUrl } from '#federation';
import { startLineOfBusinessApp } from '../../apps/sample/src/index.js';
import { createSigningKey } from '../../libs/federation/src/testing/signing-key.js';
import { AWKWARD_TEXTS } from '../../libs/federation/src/testing/tokens.js';
import { FABRIKAM, realmOf, TestIssuer } from '../../libs/relying-party/src/testing/issuer.js';
import { launchChromium } from '../support/chromium.js';

const browser = await launchChromium();

// The issuer on 127.0.0.1 and the applications on localhost are different sites.
const issuer = await new TestIssuer(await createSigningKey()).listen();
issuer.claims = { [CLAIM.role]: AWKWARD_TEXTS };
const trust = { metadataUrl: issuer.metadataUrl(), realm: realmOf(FABRIKAM) };
const apps = [
  await startLineOfBusinessApp({ trust }),
  await startLineOfBusinessApp({ trust }),
] as const;

afterAll(async () => {
  await Promise.all([browser.close(), ...apps.map((app) => app.close())]);
  issuer.close();
});

async function newContext(options?: BrowserContextOptions) {
  const context = await browser.newContext(options);
  onTestFinished(() => context.close());
  return context;
}

test('two tabs sign in across sites at once, and every claim arrives unchanged', async () => {
  const context = await newContext();
  const violations: string[] = [];
  context.on('console', (message) => {
    if (message.text().includes('Content Security Policy')) violations.push(message.text());
  });
  const shown = await Promise.all(
    apps.map(async (app) => {
      const tab = await context.newPage();
      await tab.goto(app.url);
      await tab.click('#sign-in');
      await tab.waitForSelector('#sign-out');
      return tab.locator('#claims td div').allTextContents();
    }),
  );
  expect(shown).toEqual([AWKWARD_TEXTS, AWKWARD_TEXTS]);
  expect(violations).toEqual([]);
});

test('without JavaScript, the button completes the sign-in', async () => {
  const tab = await (await newContext({ javaScriptEnabled: false })).newPage();
  await tab.goto(`${apps[0].url}/sign-in`);
  await tab.getByRole('button', { name: 'Continue' }).click();
  expect(await tab.locator('#claims td').textContent()).toContain('Zoë 李 😀');
});

test('a 4,000-character wctx is posted back byte for byte', async () => {
  const tab = await (await newContext()).newPage();
  const wctx = ` &+%2f"'<é\t\r\n${'aB3&+%2f"x'.repeat(400)}`.slice(0, 4_000);
  const posted = tab.waitForRequest(apps[0].replyUrl);
  const request = { wa: 'wsignin1.0', wtrealm: trust.realm, wreply: apps[0].replyUrl, wctx };
  await tab.goto(messageUrl(`${issuer.url}/v2/wsfederation`, request), { waitUntil: 'commit' });
  expect(new URLSearchParams((await posted).postData()!).get('wctx')).toBe(wctx);
});

async function signedInTab(url: string) {
  const tab = await (await newContext()).newPage();
  await tab.goto(`${url}/sign-in`, { waitUntil: 'commit' });
  await tab.waitForSelector('#sign-out');
  return tab;
}

test("the issuer's clean-up image ends the session of an application on its own site", async () => {
  const app = await startLineOfBusinessApp({ trust, host: '127.0.0.1' });
  onTestFinished(() => app.close());
  const tab = await signedInTab(app.url);
  await tab.goto(messageUrl(`${issuer.url}/v2/wsfederation`, { wa: 'wsignout1.0' }));
  await tab.goto(app.url);
  expect(await tab.locator('h1').textContent()).toBe('Welcome');
});

test('clean-up by redirect ends a session on another site, and returns the browser', async () => {
  const tab = await signedInTab(apps[0].url);
  const wreply = messageUrl(`${issuer.url}/v2/wsfederation`, { wa: 'wsignout1.0' });
  await tab.goto(messageUrl(apps[0].replyUrl, { wa: 'wsignoutcleanup1.0', wreply }));
  expect(tab.url()).toContain('wsignout1.0');
  await tab.goto(apps[0].url);
  expect(await tab.locator('h1').textContent()).toBe('Welcome');
});
