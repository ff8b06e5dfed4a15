import { once } from 'node:events';
import { createRequire } from 'node:module';
import type { AddressInfo } from 'node:net';
import express from 'express';
import { Passport } from 'passport';
import { expect, onTestFinished, test } from 'vitest';
import { CLAIM } from '#federation';
import { createSigningKey } from '../../libs/federation/src/testing/signing-key.js';
import { userInRole } from '../e2e/console/roles.js';
import { useChromium } from '../support/chromium.js';
import { useSharedDeployment } from '../support/shared-deployment.js';
import { eventually } from '../support/eventually.js';
import { startIdentityProvider } from '../support/identity-provider.js';
import { PASSWORD, unique } from '../support/tenant.js';
import { UserAgent } from '../support/user-agent.js';
import {
  act,
  actionsOffered,
  button,
  goTo,
  heading,
  link,
  open,
  pick,
  section,
  signInAsOperator,
  submit,
} from './console-scene.js';
import { givePassword } from './sign-in-scene.js';

const deployment = useSharedDeployment();
const chromium = useChromium();
const PATIENT = { timeout: 180_000 };

async function asAdministrator(path: string) {
  const [tenant, page] = await Promise.all([deployment.createTenant(), chromium.newPage()]);
  await open(page, deployment, `/tenants/${tenant.id}${path}`);
  await link(page, 'Continue as a tenant administrator').click();
  await givePassword(page, tenant.admin.userPrincipalName, tenant.admin.password);
  await button(page, 'Sign out').waitFor();
  return { tenant, page };
}

test(
  'a user is created, edited, deleted and restored, and the history says by whom',
  PATIENT,
  async () => {
    const { tenant, page } = await asAdministrator('/users');
    await button(page, 'New user').click();
    await submit(page, {
      'Display name': 'Example Pilot',
      'User name': 'pilot@foreign.test',
      Password: PASSWORD,
    });
    await page.getByRole('dialog').getByRole('alert').getByText('domain').first().waitFor();
    await submit(page, { 'User name': `pilot@${tenant.domain}` });
    await heading(page, 'Example Pilot');

    const path = `/users/pilot@${tenant.domain}`;
    await tenant.graph.patch(path, { surname: 'Changed meanwhile' });
    await act(page, 'Edit', { 'Job title': 'Captain' });
    expect(await tenant.graph.get(path)).toMatchObject({
      jobTitle: 'Captain',
      surname: 'Changed meanwhile',
    });
    await act(page, 'Reset password', { Password: 'Another-pass-2' });
    await act(page, 'Disable');
    await button(page, 'Enable').waitFor();
    await act(page, 'Delete');
    await heading(page, 'Users');
    await page.getByText('1 in all').first().waitFor();

    await link(page, 'Deleted items').click();
    await link(page, 'Example Pilot').click();
    await page.getByText('among the deleted items').first().waitFor();
    await button(page, 'Restore').click();
    await button(page, 'Enable').waitFor();
    for (const change of ['User created', 'Password changed', 'User disabled', 'User restored']) {
      const row = section(page, 'History').getByRole('row').filter({ hasText: change });
      await row.getByRole('link', { name: 'Administrator' }).waitFor();
    }
  },
);

test('lists are paged and searched by the server, whatever is typed', PATIENT, async () => {
  const { tenant, page } = await asAdministrator('');
  const names = Array.from({ length: 30 }, (_, index) => `Crew ${String(index).padStart(2, '0')}`);
  const awkward = `O'Brien "& co" \\ 100%`;
  await Promise.all([...names, awkward].map((displayName) => tenant.createGroup({ displayName })));
  await link(page, 'Groups').click();
  const shows = (expected: string[]) =>
    eventually(async () => expect(await page.locator('td a').allInnerTexts()).toEqual(expected));
  await shows(names.slice(0, 25));
  await button(page, 'Next').click();
  await shows([...names.slice(25), awkward]);
  await page.getByRole('searchbox').fill('crew 03');
  await shows(['Crew 03']);
  await page.getByRole('searchbox').fill(awkward);
  await shows([awkward]);
  await page.getByRole('searchbox').fill('nobody');
  await page.getByText('No groups match “nobody”').first().waitFor();

  await link(page, 'History').click();
  const { head } = await tenant.ops.get('/sync');
  await button(page, 'Next').click();
  await eventually(async () =>
    expect(await page.locator('td:nth-last-child(2)').first().innerText()).toBe(String(head - 25)),
  );
});

test('a group is made by keyboard alone, and given a member and a role', PATIENT, async () => {
  const { tenant, page } = await asAdministrator('/groups');
  const user = await tenant.createUser({ displayName: 'Example Pilot' });
  await heading(page, 'Groups');
  await page.keyboard.press('Tab');
  await page.keyboard.press('Enter');
  await page.locator('[name=displayName]:focus').waitFor();
  await page.keyboard.type('Cabin crew');
  await page.keyboard.press('Enter');
  await heading(page, 'Cabin crew');

  await button(page, 'Add member').click();
  await pick(page, 'Example Pilot');
  await link(page, 'Roles').click();
  await link(page, 'Global Reader').click();
  await button(page, 'Add member').click();
  await pick(page, 'Cabin crew');
  await section(page, 'Members').getByRole('link', { name: 'Cabin crew' }).waitFor();
  const containers = () => tenant.graph.list(`/users/${user.id}/transitiveMemberOf`);
  expect(await containers()).toHaveLength(2);
  await link(page, 'Cabin crew').first().click();
  await section(page, 'Details').getByText('Global Reader').waitFor();
  await page.goBack();
  await heading(page, 'Global Reader');
  await act(page, 'Remove');
  expect(await containers()).toHaveLength(1);
});

test(
  'an operator makes a tenant, federates a domain from its metadata, and deletes both',
  PATIENT,
  async () => {
    const provider = await startIdentityProvider();
    onTestFinished(() => provider.close());
    const page = await signInAsOperator(await chromium.newPage(), deployment, '/tenants');
    const [initial, domain] = [`${unique('a')}.test`, `${unique('b')}.test`];
    await button(page, 'New tenant').click();
    await submit(page, { Name: 'Example Airways', Domain: initial });
    await page.getByRole('dialog').getByText(`admin@${initial}`).first().waitFor();
    await button(page, 'Done').click();
    await link(page, 'Domains').click();
    await act(page, 'Add domain', { 'Domain name': domain });
    await act(page, 'Verify without DNS');

    await button(page, 'Federate').click();
    const buffer = Buffer.from(
      `\ufeff${await (await fetch(provider.metadataUrl)).text()}`,
      'utf16le',
    );
    await page
      .getByLabel('Fill in from')
      .setInputFiles({ name: 'metadata.xml', mimeType: 'text/xml', buffer });
    await page
      .getByText(provider.signingKey.certificate.fingerprint.replaceAll(':', ''))
      .first()
      .waitFor();
    await submit(page);
    await section(page, 'Federation').getByText(provider.issuer).first().waitFor();
    await act(page, 'Edit', { Audience: 'urn:example:audience' });
    await section(page, 'Federation').getByText('urn:example:audience').first().waitFor();
    await act(page, 'Stop federating');
    await page.getByText('Managed domain').first().waitFor();
    await act(page, 'Remove');

    await link(page, 'Settings').click();
    await act(page, 'Delete tenant', { [`Type ${initial} to confirm`]: initial });
    await heading(page, 'Tenants');
    expect((await deployment.ops.send('GET', `/tenants/${initial}`)).status).toBe(404);
  },
);

test(
  'the settings shown for passport sign a user in, and the secret shown gets a token',
  PATIENT,
  async () => {
    const app = express().use(express.urlencoded());
    const server = app.listen(0, '127.0.0.1');
    onTestFinished(() => void server.close());
    await once(server, 'listening');
    const replyUrl = `http://127.0.0.1:${(server.address() as AddressInfo).port}/callback`;

    const { tenant, page } = await asAdministrator('/service-principals');
    const appId = crypto.randomUUID();
    await act(page, 'New service principal', { Name: 'Crew Roster', 'App id': appId });
    await page.getByText('it has no reply URL').first().waitFor();
    await button(page, 'Edit').first().click();
    const principal = `/servicePrincipals(appId='${appId}')`;
    await tenant.graph.patch(principal, { displayName: 'Renamed meanwhile' });
    await page.locator('h1', { hasText: 'Renamed meanwhile' }).waitFor();
    await submit(page, { Description: 'Who flies when' });
    await page.getByRole('paragraph').filter({ hasText: 'Who flies when' }).waitFor();
    expect((await tenant.graph.get(principal)).displayName).toBe('Renamed meanwhile');
    await section(page, 'Reply URLs').getByRole('button', { name: 'Edit' }).click();
    await submit(page, { 'One to a line': replyUrl });
    await page.getByText('It is ready for sign-in').first().waitFor();

    await page.getByRole('tab', { name: 'passport' }).click();
    const code = await page.getByRole('tabpanel', { name: 'passport' }).locator('pre').innerText();
    const passport = new Passport();
    new Function('require', 'passport', code)(createRequire(import.meta.url), passport);
    app.all(
      '/callback',
      passport.authenticate('wsfed-saml2', { session: false }),
      (request, response) => response.json(request.user),
    );
    const agent = new UserAgent();
    await eventually(async () => {
      const signedIn = await agent.submit(await agent.signIn(replyUrl, tenant.admin));
      expect(JSON.parse(signedIn.text)[CLAIM.name]).toBe(tenant.admin.userPrincipalName);
    });

    await button(page, 'Add secret').click();
    await submit(page);
    const clientSecret = await page.getByRole('dialog').locator('dd').innerText();
    await button(page, 'Done').click();
    const tokenStatus = async () =>
      (await tenant.requestToken({ clientId: appId, clientSecret })).status;
    await eventually(async () => expect(await tokenStatus()).toBe(200));
    await act(page, 'Remove');
    await eventually(async () => expect(await tokenStatus()).toBe(401));
    await page.getByText('Its latest sign-in failed with AADSTS70002').first().waitFor();
  },
);

test(
  'an application is registered, given a principal, assigned, granted and purged',
  PATIENT,
  async () => {
    const { tenant, page } = await asAdministrator('/applications');
    await tenant.createGroup({ displayName: 'Cabin crew' });
    await act(page, 'New application', { Name: 'Booking' });
    await page.getByRole('tab', { name: 'Sign-in' }).click();
    await section(page, 'Web redirect URIs').getByRole('button', { name: 'Edit' }).click();
    await submit(page, { 'One to a line': ' https://app.test/a\n\nhttps://app.test/b ' });
    await page.getByRole('tab', { name: 'Overview' }).click();
    await button(page, 'Add certificate').click();
    const buffer = (await createSigningKey('app.test')).certificate.raw;
    await page
      .getByLabel('in PEM or DER')
      .setInputFiles({ name: 'app.cer', mimeType: 'application/pkix-cert', buffer });
    await submit(page);
    await link(page, 'Can it sign in?').click();
    await act(page, 'New service principal');
    await section(page, 'Credentials')
      .getByText('Certificate of its application')
      .first()
      .waitFor();

    await button(page, 'Edit').click();
    await page.getByLabel('Only those who are assigned').check();
    await submit(page);
    await page.getByText('it requires an assignment, and no one has one').first().waitFor();
    await button(page, 'Assign').click();
    await pick(page, 'Cabin');
    await page.getByText('It is ready for sign-in').first().waitFor();
    await act(page, 'Grant');
    await section(page, 'Permissions').getByText('Application.Read.All').first().waitFor();
    const [principal] = await tenant.graph.list(
      "/servicePrincipals?$filter=displayName eq 'Booking'",
    );
    expect(principal.replyUrls).toEqual(['https://app.test/a', 'https://app.test/b']);

    await act(page, 'Delete');
    await link(page, 'Deleted items').click();
    await page.getByLabel('Kind').selectOption('Service principals');
    await act(page, 'Purge');
    await page.getByText('There are no deleted service principals').first().waitFor();
    await link(page, 'Settings').click();
    await act(page, 'Rename', { Name: 'Example Airways' });
    await page.getByRole('navigation').getByText('Example Airways').first().waitFor();
  },
);

test(
  'an administrator is offered only their role and tenant, and loses both at once',
  PATIENT,
  async () => {
    const [tenant, other] = [await deployment.createTenant(), await deployment.createTenant()];
    const { user, membership } = await userInRole(tenant, 'Groups Administrator');
    const page = await chromium.newPage();
    await open(page, deployment, `?tenant=${tenant.domain}`);
    await givePassword(page, user.userPrincipalName);
    await page.getByText('Nothing is waiting').first().waitFor();
    const offered = () => actionsOffered(page);
    expect(await offered()).toEqual([]);
    const entries = await page.getByRole('navigation').getByRole('link').allInnerTexts();
    expect(
      entries.filter((entry) => /^(Tenants|Signing keys|History|Sign-ins|Users)$/.test(entry)),
    ).toEqual(['Users']);

    await link(page, 'Users').click();
    await link(page, 'Administrator').waitFor();
    expect(await offered()).toEqual([]);
    for (const path of ['/tenants', `/tenants/${other.id}/users`]) {
      await goTo(page, path);
      await heading(page, 'No such page');
    }

    await goTo(page, `/tenants/${tenant.id}/groups`);
    await button(page, 'New group').click();
    await page.getByRole('dialog').getByLabel('Name').fill('Too late');
    await tenant.graph.delete(membership);
    await submit(page);
    await heading(page, 'Sign in to the console');
    expect(await tenant.graph.list('/groups')).toEqual([]);
  },
);

test(
  'signing out comes back to the console, and the password is asked for again',
  PATIENT,
  async () => {
    const { page } = await asAdministrator('');
    await button(page, 'Sign out').click();
    await link(page, 'Continue as a tenant administrator').click();
    await expect(page.getByLabel('Password').inputValue()).resolves.toBe('');
  },
);
