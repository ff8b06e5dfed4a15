import type { Page } from 'playwright-core';
import { expect, onTestFinished } from 'vitest';
import { place } from '#domain';
import type { Deployment } from '../support/deployment.js';
import { eventually } from '../support/eventually.js';
import type { TestTenant } from '../support/tenant.js';

export const button = (page: Page, name: string) => page.getByRole('button', { name, exact: true });
export const link = (page: Page, name: string) => page.getByRole('link', { name, exact: true });
export const section = (page: Page, name: string) =>
  page.getByRole('region', { name, exact: true });

export function heading(page: Page, name: string) {
  return page.getByRole('heading', { level: 1, name, exact: true }).waitFor();
}

export function open(page: Page, deployment: Deployment, path: string) {
  return page.goto(`${deployment.urls.directory}/console${path}`);
}

/** Goes to another page as a link would, which costs a fraction of loading the console again. */
export async function goTo(page: Page, path: string) {
  const address = JSON.stringify(`/console${path}`);
  await page.evaluate(`if (location.pathname !== ${address}) {
    document.querySelector('h1').dataset.left = '';
    history.pushState(null, '', ${address});
    dispatchEvent(new PopStateEvent('popstate'));
  }`);
  await page.locator('h1[data-left]').waitFor({ state: 'detached' });
}

export async function signInAsOperator(page: Page, deployment: Deployment, path: string) {
  await open(page, deployment, path);
  await page.getByLabel('Operator token').fill(deployment.operatorToken);
  await button(page, 'Sign in').click();
  await button(page, 'Sign out').waitFor();
  return page;
}

export function shown(page: Page, text: string | RegExp) {
  return page.getByText(text).filter({ visible: true }).first().waitFor();
}

/** Holds back the server's answers to the requests that match, until `release` is called. */
export async function holdAnswers(page: Page, method: string, url: string) {
  let release!: () => void;
  let noteSent!: () => void;
  const released = new Promise<void>((resolve) => (release = resolve));
  const sent = new Promise<void>((resolve) => (noteSent = resolve));
  await page.route(url, async (route) => {
    if (route.request().method() !== method) return route.fallback();
    noteSent();
    const response = await route.fetch();
    await released;
    await route.fulfill({ response });
  });
  onTestFinished(() => page.unrouteAll({ behavior: 'ignoreErrors' }));
  return { sent, release };
}

/**
 * Fills in the open dialog by its labels, and submits it. Returns once it has closed or answered:
 * until then, what was typed can be both in its fields and on the page behind.
 */
export async function submit(page: Page, fields: Record<string, string> = {}) {
  const dialog = page.getByRole('dialog');
  for (const [label, value] of Object.entries(fields)) {
    await dialog.getByLabel(new RegExp(`^${label}( \\*)?$`)).fill(value);
  }
  await dialog.locator('[type=submit]').click();
  const unanswered = dialog.locator('form').filter({ hasNot: page.getByRole('alert') });
  await unanswered.waitFor({ state: 'detached' });
}

/** Presses a button, and sees its dialog through. */
export async function act(page: Page, name: string, fields?: Record<string, string>) {
  await button(page, name).click();
  await submit(page, fields);
  await page.getByRole('dialog').waitFor({ state: 'detached' });
}

export async function pick(page: Page, name: string) {
  await page.getByLabel('User, group or service principal').fill(name);
  await page.getByRole('radio', { name }).check();
  await submit(page);
}

/** Collects what the console must never do: leave its origin, throw, or run someone's script. */
export async function watch(page: Page, origin: string) {
  const faults: string[] = [];
  page.on('request', (request) => {
    if (new URL(request.url()).origin !== origin) faults.push(`Asked for ${request.url()}`);
  });
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('dialog', (dialog) => faults.push(`Ran a script: ${dialog.message()}`));
  await page.exposeFunction('reportFault', (fault: string) => faults.push(fault));
  await page.addInitScript(
    "addEventListener('securitypolicyviolation', (e) => reportFault(`Broke ${e.violatedDirective}`))",
  );
  return faults;
}

/** Waits until nothing is loading or fading. */
export async function atRest(page: Page) {
  await page.getByRole('heading', { level: 1 }).waitFor();
  const busy =
    "document.querySelectorAll('[aria-busy=true]').length + document.getAnimations().length";
  await eventually(async () => expect(await page.evaluate(busy)).toBe(0));
}

/** As `atRest`, and insists that nothing failed to load. */
export async function settled(page: Page) {
  await atRest(page);
  expect(await page.getByRole('alert').allInnerTexts()).toEqual([]);
}

/** Appends an event that only a later release would understand. SYNC parks the tenant on it. */
export async function park(tenant: TestTenant, type: string) {
  const stores = await tenant.deployment.openStores();
  const { epoch, position } = (await stores.directory!.head(tenant.id))!;
  const event = place(
    { type: type as 'UserUpdated', subject: tenant.id, objecttype: 'organization', data: {} },
    {
      ...{ id: crypto.randomUUID(), time: new Date().toISOString(), tenant: tenant.id, epoch },
      ...{ position: position + 1, actor: 'system', correlationid: crypto.randomUUID() },
    },
  );
  await stores.directory!.append([
    { log: tenant.id, epoch, expected: position, events: [event], changes: [] },
  ]);
  await stores.close();
}

/** The page's buttons, but for those that only export what it shows. */
export function actionsOffered(page: Page) {
  const buttons = page.getByRole('main').getByRole('button');
  return buttons.filter({ hasNotText: 'Export CSV' }).allInnerTexts();
}
