import { expect, test } from 'vitest';
import { useChromium } from '../support/chromium.js';
import { png, SVG, upload } from '../support/images.js';
import { useSharedDeployment } from '../support/shared-deployment.js';
import { signInUrl } from '../support/user-agent.js';
import { accessibilityViolations, COLOUR_RULES } from './accessibility.js';
import { atRest, button, shown, signInAsOperator, submit, watch } from './console-scene.js';

const deployment = useSharedDeployment();
const chromium = useChromium();
const PHONE = { width: 360, height: 740 };
const SLOW = { timeout: 180_000 };

test('the sign-in page shows the logo, and can be read in any colour', SLOW, async () => {
  const tenant = await deployment.createTenant();
  const { realm } = await tenant.createPrincipal({ displayName: 'Expenses' });
  const path = `/organization/${tenant.id}/branding`;
  await upload(tenant.graph, `${path}/bannerLogo`, png());
  const page = await chromium.newPage({ viewport: PHONE });
  await page.goto(`${deployment.urls.login}/login`);
  for (const [backgroundColor, drawn] of [
    ['#ff0', 'rgb(255, 255, 0)'],
    ['#777', 'rgb(119, 119, 119)'],
    ['#003', 'rgb(0, 0, 51)'],
  ]) {
    await tenant.applied.patch(path, { backgroundColor, signInPageText: 'Help desk:\n555 0100' });
    await page.emulateMedia({ colorScheme: 'light' });
    await page.goto(signInUrl(deployment, { tenant: tenant.id, wtrealm: realm }));
    expect(await page.evaluate('getComputedStyle(document.body).backgroundColor')).toBe(drawn);
    expect(await page.evaluate('document.images.logo.naturalWidth')).toBe(120);
    expect(await accessibilityViolations(page)).toEqual([]);
    await page.emulateMedia({ colorScheme: 'dark' });
    await page.getByRole('button', { name: 'Sign in', exact: true }).hover();
    expect(await accessibilityViolations(page, { rules: COLOUR_RULES })).toEqual([]);
  }
  expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(PHONE.width);
});

test('the console previews a look, refuses a drawing, and saves the rest', SLOW, async () => {
  const tenant = await deployment.createTenant();
  const branding = () => tenant.graph.get(`/organization/${tenant.id}/branding`);
  const page = await chromium.newPage();
  const faults = await watch(page, deployment.urls.directory);
  await signInAsOperator(page, deployment, `/tenants/${tenant.id}/settings`);
  await button(page, 'Change the look').click();
  const dialog = page.getByRole('dialog');
  const choose = (buffer: Buffer) =>
    dialog
      .locator('[type=file]')
      .setInputFiles({ name: 'logo.png', mimeType: 'image/png', buffer });
  await choose(SVG);
  await submit(page, { Colour: '0b5c4a', 'Text under each page': 'Help desk:\n555 0100' });
  await dialog.getByRole('alert').getByText('logo.png is SVG').first().waitFor();
  expect((await branding()).backgroundColor).toBeNull();

  await choose(png());
  const sketch = dialog.getByRole('img', { name: 'light' });
  await sketch.locator('canvas[width="240"]').waitFor();
  expect(await sketch.getAttribute('style')).toContain('rgb(11, 92, 74)');
  await page.setViewportSize(PHONE);
  await atRest(page);
  expect(await accessibilityViolations(page)).toEqual([]);
  await button(page, 'Save').dblclick();
  await shown(page, 'The sign-in pages have the new look.');
  expect(await branding()).toMatchObject({
    backgroundColor: '#0b5c4a',
    signInPageText: 'Help desk:\n555 0100',
  });
  await page.setViewportSize({ width: 1280, height: 900 });
  await page.locator('canvas[width="240"]').first().waitFor();

  await button(page, 'Change the look').click();
  await page.getByLabel('Remove the logo').check();
  await submit(page);
  await page.locator('canvas').first().waitFor({ state: 'detached' });
  expect((await branding()).bannerLogoRelativeUrl).toBeNull();
  expect(faults).toEqual([]);
});
