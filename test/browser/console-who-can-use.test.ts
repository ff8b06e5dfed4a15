import { expect, test } from 'vitest';
import { byRule, SALES } from '../e2e/dynamic-groups/scene.js';
import { appRole, assign } from '../e2e/sign-in/scene.js';
import { useChromium } from '../support/chromium.js';
import { eventually } from '../support/eventually.js';
import { useSharedDeployment } from '../support/shared-deployment.js';
import { accessibilityViolations } from './accessibility.js';
import { heading, section, settled, signInAsOperator } from './console-scene.js';

const deployment = useSharedDeployment();
const chromium = useChromium();

test('both pages say who has access, now and earlier', { timeout: 180_000 }, async () => {
  const tenant = await deployment.createTenant();
  const role = appRole('Approver');
  const wanted = { displayName: 'Expenses', appRoleAssignmentRequired: true, appRoles: [role] };
  const app = await tenant.createPrincipal(wanted);
  const ada = await tenant.createUser({ displayName: 'Ada Example', department: 'Sales' });
  const sellers = await tenant.createGroup({ displayName: '<b>Sellers</b>', ...byRule(SALES) });
  const staff = await tenant.createGroup({ displayName: 'Staff' });
  await tenant.addMember(`/groups/${staff.id}`, sellers.id);
  await assign(tenant, app.id, staff.id, role.id);
  // The field takes whole seconds.
  const then = Math.ceil(Date.now() / 1000) * 1000;
  await eventually(async () => expect(Date.now()).toBeGreaterThan(then));
  await tenant.graph.patch(`/users/${ada.id}`, { department: 'Legal' });
  await tenant.createUser({ displayName: 'Ben Example', department: 'Sales' });

  const page = await chromium.newPage();
  await signInAsOperator(page, deployment, `/tenants/${tenant.id}/service-principals/${app.id}`);
  const users = section(page, 'Who can use it');
  await users.getByText('Ben Example').waitFor();
  await users.getByText('Approver, through <b>Sellers</b> › Staff').waitFor();
  const local = await page.evaluate(
    (time) => new Date(time - new Date(time).getTimezoneOffset() * 60_000).toJSON(),
    then,
  );
  await users.getByLabel('On an earlier day').fill(local.slice(0, 10));
  await users.getByLabel('At (optional)').fill(local.slice(11, 19).replace(/:00$/, ''));
  await users.getByText('Ada Example').waitFor();
  expect(await users.getByText('Ben Example').count()).toBe(0);
  await settled(page);
  expect(await accessibilityViolations(page)).toEqual([]);

  await users.getByText('Ada Example').click();
  await heading(page, 'Ada Example');
  const applications = section(page, 'What they can use');
  await applications.getByText('No assignment is required').waitFor();
  expect(await applications.getByText('Expenses').count()).toBe(0);
  await applications.getByLabel('On an earlier day').fill('2001-01-01');
  await applications.getByText('As the directory was at 2001-01-01 23:59:59 UTC.').waitFor();
  await applications.getByText('before the tenant was created').waitFor();

  await page.goBack();
  await users.getByText('Ada Example').waitFor();
});
