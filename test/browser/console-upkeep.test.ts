import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { writeMetadata } from '#federation';
import { createSigningKey } from '../../libs/federation/src/testing/signing-key.js';
import { userInRole } from '../e2e/console/roles.js';
import { useChromium } from '../support/chromium.js';
import { eventually } from '../support/eventually.js';
import { addDomain } from '../support/identity-provider.js';
import { useSharedDeployment } from '../support/shared-deployment.js';
import { unique } from '../support/tenant.js';
import {
  act,
  actionsOffered,
  button,
  goTo,
  heading,
  link,
  open,
  section,
  shown,
  signInAsOperator,
  submit,
} from './console-scene.js';
import { givePassword } from './sign-in-scene.js';

const deployment = useSharedDeployment();
const chromium = useChromium();
const PATIENT = { timeout: 180_000 };

const asOperator = async (path: string) =>
  signInAsOperator(await chromium.newPage(), deployment, path);
const within = (page: Page, title: string, name: string) =>
  section(page, title).getByRole('button', { name, exact: true });

test(
  "app roles are managed and assigned, and a colleague's reply URL is kept",
  PATIENT,
  async () => {
    const tenant = await deployment.createTenant();
    const { id } = await tenant.createPrincipal({ displayName: 'Crew Roster' });
    await tenant.createGroup({ displayName: 'Crew of cabins' });
    const path = `/servicePrincipals/${id}`;
    const page = await asOperator(`/tenants/${tenant.id}/service-principals/${id}`);

    await within(page, 'Reply URLs', 'Edit').click();
    await tenant.graph.patch(path, {
      replyUrls: ['https://app.test/reply', 'https://app.test/hers'],
    });
    await submit(page, { 'One to a line': 'no address' });
    await shown(page, 'Reply URL is not valid');
    await page.getByLabel('One to a line').fill('https://app.test/mine');
    await button(page, 'Save').click();
    await page.getByRole('dialog').waitFor({ state: 'detached' });
    expect((await tenant.graph.get(path)).replyUrls).toEqual([
      'https://app.test/hers',
      'https://app.test/mine',
    ]);

    await act(page, 'Add role', { Name: 'Purser', Value: 'Roster.Edit' });
    await button(page, 'Assign').click();
    await page.getByLabel('User, group or service principal').fill('Crew');
    const offered = () => page.getByRole('dialog').getByRole('option').allInnerTexts();
    await page.getByRole('radio', { name: 'Crew Roster' }).check();
    expect(await offered()).toEqual(['Default access']);
    await page.getByRole('radio', { name: 'Crew of cabins' }).check();
    expect(await offered()).toEqual(['Purser']);
    await submit(page);

    await within(page, 'App roles', 'Disable').click();
    await submit(page);
    await section(page, 'Assignments').getByText('Purser (disabled)').waitFor();
    await within(page, 'App roles', 'Remove').click();
    await submit(page);
    expect((await tenant.graph.get(path)).appRoles).toEqual([]);

    // A colleague has made the same change, which is waiting, so this one stores nothing.
    await tenant.setDelay('1h');
    await within(page, 'Names', 'Edit').click();
    const servicePrincipalNames = [`urn:${unique('roster')}`];
    await tenant.graph.patch(path, { servicePrincipalNames });
    await submit(page, { 'One to a line': servicePrincipalNames.join() });
    await shown(page, 'The change is stored, but it is not live yet');
  },
);

test('the finder opens what was pasted, though Enter follows at once', PATIENT, async () => {
  const tenant = await deployment.createTenant();
  const [name, later] = [`https://${unique('roster')}.test/`, `${unique('later')}.test`];
  // The operator's finder searches the other files' tenants too.
  const [crew, pilots] = [unique('Crew'), unique('Pilots')];
  const { appId } = await tenant.createPrincipal({
    displayName: `${crew} Roster`,
    servicePrincipalNames: [name],
  });
  await tenant.createGroup({ displayName: pilots });
  await addDomain(tenant, later);
  const page = await asOperator('/tenants');
  const finder = page.getByRole('combobox', { name: 'Find' });
  const finds = async (text: string, title: string) => {
    await finder.fill(text);
    await page.keyboard.press('Enter');
    await heading(page, title);
  };
  const address = `${deployment.urls.sts}/${later}/wsfed?wtrealm=${encodeURIComponent(name)}`;
  for (const text of [`spn:${appId}`, name, address]) {
    await finds(text, `${crew} Roster`);
    await page.goBack();
    await heading(page, 'Tenants');
  }
  await finds(later.slice(0, -3), 'Tenant sync');
  await finder.fill(crew);
  await page.getByRole('option', { name: `${crew} Roster` }).waitFor();
  await finds(pilots, pilots);
});

test(
  'members are searched and paged, Back keeps both, and history names them',
  PATIENT,
  async () => {
    const tenant = await deployment.createTenant();
    const group = await tenant.createGroup({ displayName: 'Everyone' });
    const user = await tenant.createUser({ displayName: 'Zed Pilot' });
    const crews = await Promise.all(
      Array.from({ length: 25 }, (_, index) =>
        tenant.createGroup({ displayName: `Crew ${index}` }),
      ),
    );
    await Promise.all(
      [user, ...crews].map(({ id }) => tenant.addMember(`/groups/${group.id}`, id)),
    );
    const page = await asOperator(`/tenants/${tenant.id}/groups/${group.id}`);
    const members = section(page, 'Members');
    await members.getByText('26 in all').waitFor();
    await members.getByRole('searchbox').fill(user.userPrincipalName);
    await members.getByRole('link', { name: 'Crew 0' }).waitFor({ state: 'detached' });
    await members.getByRole('link', { name: 'Zed Pilot' }).click();
    await heading(page, 'Zed Pilot');
    await section(page, 'History')
      .getByRole('row')
      .filter({ hasText: /Member added.*Everyone/ })
      .waitFor();
    await page.goBack();
    await heading(page, 'Everyone');
    expect(await members.getByRole('searchbox').inputValue()).toBe(user.userPrincipalName);

    await members.getByRole('searchbox').clear();
    await within(page, 'Members', 'Next').click();
    await members.getByText(user.userPrincipalName).waitFor();
    await act(page, 'Remove');
    await eventually(async () => expect(await members.getByRole('link').count()).toBe(25));

    await tenant.graph.delete(`/users/${user.id}`);
    await link(page, 'History').click();
    await page.getByLabel('Name or object id').fill('zed');
    await page.keyboard.press('Enter');
    await page
      .getByRole('row')
      .filter({ hasText: /Member added.*Everyone and Zed Pilot \(deleted\)/ })
      .waitFor();
  },
);

test('a deleted principal is offered back, and a risky change is warned of', PATIENT, async () => {
  const [tenant, customer] = [await deployment.createTenant(), await deployment.createTenant()];
  const { id, appId } = await tenant.graph.post('/applications', {
    displayName: 'Booking',
    signInAudience: 'AzureADMultipleOrgs',
  });
  await customer.graph.post('/servicePrincipals', { appId });
  const principal = await tenant.graph.post('/servicePrincipals', { appId });
  await tenant.graph.delete(`/servicePrincipals/${principal.id}`);
  await tenant.graph.delete(`/applications/${id}`);
  const page = await asOperator(`/tenants/${tenant.id}/realms/${appId}`);
  await button(page, 'Restore the application').click();
  await shown(page, 'Its service principal is still among the deleted items');
  expect(await button(page, 'New service principal').count()).toBe(0);
  await button(page, 'Restore').click();
  await heading(page, 'Booking');

  await link(page, 'Settings').click();
  await button(page, 'Delete tenant').click();
  await shown(page, `(${customer.domain}) uses Booking`);

  const domain = `${unique('fed')}.test`;
  await addDomain(tenant, domain);
  const key = await createSigningKey('provider.test', '2021-01-01');
  const provider = { id: 'p', entityId: 'urn:provider', passiveEndpoint: 'https://sts.test/wsfed' };
  const xml = await writeMetadata({ ...provider, signingCertificates: [key.certificate] }, key);
  await goTo(page, `/tenants/${tenant.id}/domains/${domain}`);
  await button(page, 'Federate').click();
  await page
    .getByLabel('Fill in from')
    .setInputFiles({ name: 'metadata.xml', mimeType: 'text/xml', buffer: Buffer.from(xml) });
  await shown(page, 'Every one of these certificates has expired');
  await submit(page);
  await section(page, 'Federation').getByText('Expired', { exact: true }).waitFor();
  expect(await section(page, 'Federation').innerText()).toMatch(/has expired[^]*[\dA-F]{40}/);
});

test(
  'a lesser administrator starts at home, gets no button that would fail, and blocks a synced user',
  PATIENT,
  async () => {
    const tenant = await deployment.createTenant();
    const { user } = await userInRole(tenant, 'User Administrator');
    const properties = {
      displayName: 'Ada',
      mailNickname: 'ada',
      userPrincipalName: `ada@${tenant.domain}`,
    };
    const changes = [{ action: 'upsert', type: 'user', onPremisesImmutableId: 'ada', properties }];
    const [synced] = (await tenant.graph.post('/tenantry/dirsync', { changes })).value;
    const page = await chromium.newPage();
    await open(page, deployment, '/sync');
    await link(page, 'Continue as a tenant administrator').click();
    await givePassword(page, user.userPrincipalName);
    await heading(page, 'Tenant sync');
    await link(page, 'Users').click();
    await link(page, user.displayName).click();
    await button(page, 'Reset password').waitFor();
    await page.goBack();
    await link(page, 'Administrator').click();
    await shown(page, 'This holds permissions that you do not');
    const buttons = await actionsOffered(page);
    expect(buttons.filter(Boolean)).toEqual([]);

    await page.goBack();
    await link(page, 'Ada').click();
    await button(page, 'Delete').click();
    await shown(page, /DirSync's next run restores this.*block them instead/);
    await button(page, 'Cancel').click();
    const state = () =>
      tenant.graph.get(`/users/${synced.id}?$select=accountEnabled,signInBlocked`);
    await act(page, 'Block');
    await shown(page, 'This user is blocked');
    expect(await state()).toMatchObject({ accountEnabled: false, signInBlocked: true });
    await act(page, 'Lift block');
    expect(await state()).toMatchObject({ accountEnabled: true, signInBlocked: null });
  },
);
