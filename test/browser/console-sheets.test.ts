import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { useChromium } from '../support/chromium.js';
import { useSharedDeployment } from '../support/shared-deployment.js';
import { accessibilityViolations } from './accessibility.js';
import { button, goTo, settled, signInAsOperator } from './console-scene.js';

const deployment = useSharedDeployment();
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
