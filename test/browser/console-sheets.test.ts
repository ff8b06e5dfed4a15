import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import writeXlsxFile from 'write-excel-file/node';
import { useChromium } from '../support/chromium.js';
import { useDeployment } from '../support/deployment.js';
import { accessibilityViolations } from './accessibility.js';
import {
  button,
  goTo,
  link,
  park,
  settled,
  shown,
  signInAsOperator,
  watch,
} from './console-scene.js';

const deployment = useDeployment();
const chromium = useChromium();
const PATIENT = { timeout: 180_000 };

async function downloaded(page: Page, name: string) {
  const download = page.waitForEvent('download');
  await button(page, name).first().dblclick();
  const text = readFileSync(await (await download).path());
  return parse<Record<string, string>>(text, { columns: true, bom: true });
}

test('a list is exported whole, and not only the page that is shown', PATIENT, async () => {
  const tenant = await deployment.createTenant();
  const names = Array.from({ length: 105 }, (_, at) => `=Team ${100 + at}`);
  await Promise.all(
    names.map((displayName, at) =>
      tenant.graph.post('/groups', {
        displayName,
        mailNickname: `team${at}`,
        mailEnabled: false,
        securityEnabled: true,
      }),
    ),
  );
  const page = await chromium.newPage();
  await signInAsOperator(page, deployment, `/tenants/${tenant.id}/groups`);
  const groups = await downloaded(page, 'Export CSV');
  expect(groups.map(({ Name }) => Name)).toEqual(names.map((name) => `'${name}`));
  await settled(page);
  expect(await accessibilityViolations(page)).toEqual([]);

  await goTo(page, `/tenants/${tenant.id}/history`);
  const events = await downloaded(page, 'Export CSV');
  expect(events.filter(({ What }) => What!.startsWith('Group created'))).toHaveLength(105);
  expect(events[0]!.When).toMatch(/^\d{4}-\d\d-\d\dT/);

  await goTo(page, `/tenants/${tenant.id}/users`);
  expect(await downloaded(page, 'Export CSV')).toMatchObject([
    { userPrincipalName: `admin@${tenant.domain}`, accountEnabled: 'true', manager: '' },
  ]);
});

test(
  'a sheet is shown, corrected and imported, with its passwords saved first',
  PATIENT,
  async () => {
    const tenant = await deployment.createTenant();
    const at = `@${tenant.domain}`;
    const earlier = await tenant.createUser({ userPrincipalName: `ben${at}` });
    await tenant.graph.delete(`/users/${earlier.id}`);
    const page = await chromium.newPage();
    const faults = await watch(page, deployment.urls.directory);
    await signInAsOperator(page, deployment, `/tenants/${tenant.id}/users`);
    await link(page, 'Import a sheet').click();
    const choose = (name: string, buffer: Buffer) =>
      page
        .getByLabel('Sheet to import')
        .setInputFiles({ name, mimeType: 'application/octet-stream', buffer });
    await choose('scan.pdf', Buffer.from('%PDF-1.7'));
    await shown(page, 'scan.pdf is a PDF document.');

    const rows = [
      ['First Name', 'Surname', 'E-mail', 'Manager', 'Team'],
      ['Zoë', 'Müller', `zoe${at}`, 'Ben Sample', 'Sales'],
      ['Ben', 'Sample', `ben${at}`, '', 'Sales'],
      ['Cy', 'Sample', 'no address', '', 'Sales'],
    ];
    await choose('hr.xlsx', await writeXlsxFile(rows).toBuffer());
    await shown(page, '2 to create, 0 to update, 0 unchanged, 1 with errors.');
    await shown(page, `ben${at} is among the deleted items, as ${earlier.id}.`);
    await page.getByLabel('Team').selectOption('Department');
    expect(await button(page, 'Import').isDisabled()).toBe(true);
    const passwords = await downloaded(page, 'Save first passwords');
    expect(passwords.map((each) => each.userPrincipalName)).toEqual([`zoe${at}`, `ben${at}`]);
    await settled(page);
    expect(await accessibilityViolations(page)).toEqual([]);

    await park(tenant, 'UserTeleported');
    await page.setViewportSize({ width: 375, height: 700 });
    await button(page, 'Import').dblclick();
    await shown(page, '2 created, 0 updated, 0 unchanged, 1 with errors.');
    await shown(page, 'it is not live yet');
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(375);
    expect(await tenant.graph.get(`/users/zoe${at}/manager?$select=department`)).toMatchObject({
      department: 'Sales',
    });

    await choose('hr.csv', Buffer.from(rows.map((row) => row.join(';')).join('\r\n'), 'latin1'));
    await shown(page, '0 to create, 0 to update, 2 unchanged, 1 with errors.');
    await page.goBack();
    await link(page, 'Zoë Müller').waitFor();
    expect(faults).toEqual([]);
  },
);

test(
  'the operator saves a tenant as a file, and is told what the file lacks',
  PATIENT,
  async () => {
    const tenant = await deployment.createTenant();
    const { userPrincipalName } = await tenant.createUser();
    const page = await chromium.newPage();
    await page.setViewportSize({ width: 375, height: 700 });
    await signInAsOperator(page, deployment, `/tenants/${tenant.id}/settings`);
    const saving = page.waitForEvent('download');
    await button(page, 'Export tenant').dblclick();
    const file = await saving;
    expect(file.suggestedFilename()).toBe(`${tenant.domain}.yaml`);
    expect(readFileSync(await file.path(), 'utf8')).toContain(userPrincipalName);
    await shown(page, 'Passwords, second factors, client secrets');
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(375);
    await settled(page);
    expect(await accessibilityViolations(page)).toEqual([]);
  },
);
