import { readFileSync } from 'node:fs';
import path from 'node:path';
import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { useChromium } from '../support/chromium.js';
import { demoFolder, directionsOf } from '../support/demo.js';
import { accessibilityViolations } from './accessibility.js';
import { button } from './console-scene.js';
import { claimsShown, givePassword } from './sign-in-scene.js';

const chromium = useChromium();

type Printed = Record<string, string>;

const signInAs = (page: Page, account: Printed) =>
  givePassword(page, account['User name']!, account.Password);

async function visitSamples(
  page: Page,
  section: (heading: string) => Printed,
  isFirstRun: boolean,
) {
  const [managed, federated] = [section('4. Sign in'), section('A multi-tenant')];
  const discover = async (account: Printed) => {
    await page.goto(federated.Open!);
    await page.getByLabel('E-mail address').fill(account['User name']!);
    await page.click('#sign-in');
  };
  const signOut = async () => {
    // Playwright cannot look into a page that follows one with another origin's frame, as the
    // sign-out page has. So this reads the response, and then loads the page again.
    const home = page.url();
    const returned = page.waitForResponse(home);
    await page.click('#sign-out');
    expect(await (await returned).text()).toContain('id="signed-out"');
    await page.waitForLoadState();
    await page.goto(home);
    await page.waitForSelector('#sign-in');
  };
  const expectSignedOut = async (site: Printed) => {
    await page.goto(site.Open!);
    expect(await page.innerText('h1')).toBe('Welcome');
  };
  await page.goto(managed.Open!);
  await page.click('#sign-in');
  await signInAs(page, managed);
  expect(await claimsShown(page)).toContain(managed['User name']);

  await page.goto(section('Single sign-on').Open!);
  await page.click('#sign-in');
  expect(await claimsShown(page)).toContain(managed['User name']);
  await page.goto(section('OpenID Connect').Open!);
  await page.click('#sign-in');
  // The first run's consent still holds in the second.
  if (isFirstRun) await page.getByRole('button', { name: 'Accept' }).click();
  expect(await claimsShown(page)).toContain(section('1. Create')['Tenant id']);
  expect(await page.innerText('#profile')).toContain(managed['User name']);
  expect(await accessibilityViolations(page)).toEqual([]);
  await discover(managed);
  expect(await claimsShown(page)).toContain(section('1. Create')['Tenant id']);
  await signOut();
  await expectSignedOut(section('OpenID Connect'));

  await page.click('#sign-in');
  await signInAs(page, managed);
  await page.waitForSelector('#profile');
  await page.goto(managed.Open!);
  await page.click('#sign-in');
  await claimsShown(page);
  await page.goto(section('OpenID Connect').Open!);
  await signOut();
  await expectSignedOut(managed);

  await discover(federated);
  await page.getByText('This is a stand-in').waitFor();
  await signInAs(page, { ...federated, Password: managed.Password! });
  await page.getByText('the password is wrong').waitFor();
  expect(await accessibilityViolations(page)).toEqual([]);
  await signInAs(page, federated);
  expect(await claimsShown(page)).toContain(federated['User name']);
  await signOut();
}

async function visitConsole(
  operatorPage: Page,
  administratorPage: Page,
  folder: string,
  section: (heading: string) => Printed,
) {
  const operator = section('The console, as the operator');
  const file = path.join(folder, operator.Token!.replace('in the file ', ''));
  await operatorPage.goto(operator.Open!);
  await operatorPage.fill('[type=password]', readFileSync(file, 'utf8').trim());
  await operatorPage.press('[type=password]', 'Enter');
  await operatorPage.getByText('Sign out').first().waitFor();

  const provisioned = section('5. Provision');
  const accounts = administratorPage.locator('#accounts');
  await administratorPage.goto(provisioned.Open!);
  expect(await accounts.innerText()).toMatch(/^Provisioned User\s+\S+\s+Disabled$/);
  expect(await accessibilityViolations(administratorPage)).toEqual([]);
  await operatorPage.goto(provisioned['The user']!);
  await button(operatorPage, 'Enable').click();
  await accounts.getByText('Active').waitFor();

  const administrator = section("The console, as a tenant's");
  await administratorPage.goto(administrator.Open!);
  await signInAs(administratorPage, administrator);
  await administratorPage.getByText('Awesome Computers').first().waitFor();
}

test('every way in that the demo prints works, and again on a second run over https', async () => {
  const { folder, run, start } = demoFolder();
  const newPage = () => chromium.newPage({ ignoreHTTPSErrors: true });
  const visit = async (scheme: string) => {
    // The wait lasts until the printed command ends it, however slow the machine.
    const demo = start(['--url', `${scheme}://localhost:0`, '--sync-delay', '1h']);
    const [, url, flush] = await demo.printed(
      /answers 400 ACS50001.*\n +Open (\S+).*\n +node .*main\.js'? (.*)\n/,
    );
    const page = await newPage();
    await page.goto(url!);
    expect(await page.innerText('#cause')).toMatch(/ACS50001.*waiting for SYNC/);
    expect(await run(flush!.split(' ')).exited).toBe(0);
    await page.getByLabel('User name').waitFor();

    const section = await directionsOf(demo);
    expect(demo.stdout).toMatch(/Live after .*\n +The STS answers 302/);
    await visitSamples(page, section, scheme === 'http');
    await visitConsole(await newPage(), await newPage(), folder, section);
    expect([await demo.stop('SIGINT'), demo.stderr]).toEqual([0, '']);
    return section;
  };
  const [first, second] = [await visit('http'), await visit('https')];
  expect(second('1. Create')['Tenant id']).toBe(first('1. Create')['Tenant id']);
  expect(second('2. Create')['Symmetric key']).not.toBe(first('2. Create')['Symmetric key']);
  expect(second('4. Sign in').Password).not.toBe(first('4. Sign in').Password);
}, 240_000);
