import { readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { metadataUrlOf } from '#domain';
import { freePort } from '#services';
import { startLineOfBusinessApp } from '../../apps/sample/src/index.js';
import { useChromium } from '../support/chromium.js';
import { Deployment } from '../support/deployment.js';
import { Program } from '../support/process.js';
import { PASSWORD } from '../support/tenant.js';
import { claimsShown, givePassword } from './sign-in-scene.js';

const chromium = useChromium();

test.each(['http', 'https'])(
  'the chain works with the STS and login on two sites over %s',
  async (scheme) => {
    const deployment = await new Deployment().start();
    const programs: Program[] = [];
    onTestFinished(async () => {
      await Promise.all(programs.map((program) => program.stop('SIGKILL')));
      await deployment.dispose();
    });
    const appPort = await freePort();
    const tenant = await deployment.createTenant();
    const passwordProfile = { password: PASSWORD, forceChangePasswordNextSignIn: true };
    const user = await tenant.createUser({ passwordProfile });
    const replyUrls = [`http://localhost:${appPort}/signin-wsfed`];
    const { realm } = await tenant.createPrincipal({ replyUrls });
    await deployment.stop();

    const { urls } = deployment;
    urls.directory = `${scheme}://localhost:${await freePort()}`;
    urls.sts = `${scheme}://127.0.0.1:${await freePort()}`;
    urls.login = `${scheme}://localhost:${await freePort()}`;
    const roles = { 'directory,sync': urls.directory, sts: urls.sts, login: urls.login };
    for (const [role, url] of Object.entries(roles)) {
      programs.push(new Program(['serve', '--role', role, '--url', url], deployment.variables));
      await programs.at(-1)!.printed(/listening on/);
    }
    const isSecure = scheme === 'https';
    const app = await startLineOfBusinessApp({
      port: appPort,
      ca: isSecure ? readFileSync(path.join(deployment.dataDir, 'ca.pem')) : undefined,
      trust: { metadataUrl: metadataUrlOf(urls.sts, tenant.id), realm },
    });
    onTestFinished(() => app.close());

    const page = await chromium.newPage({ ignoreHTTPSErrors: true });
    const visited: string[] = [];
    page.on('request', (request) => visited.push(new URL(request.url()).pathname));
    await page.goto(`${app.url}/sign-in`);
    await givePassword(page, user.userPrincipalName);
    // Login calls the directory for this, and over https it must trust the generated authority.
    await page.getByLabel('New password', { exact: true }).fill('Other-pass-2');
    await page.getByLabel('New password again').fill('Other-pass-2');
    await page.getByRole('button').click();
    expect(await claimsShown(page)).toContain(user.id);
    expect(visited).toContain('/v2/wsfederation/continue');

    // A change of password passes by the STS, though the form's policy allows no redirect there.
    const account = await page.context().newPage();
    await account.goto(`${urls.login}/login/account/password`);
    await account.getByLabel('Current password').fill('Other-pass-2');
    await account.getByLabel('New password', { exact: true }).fill('a purple tram at dusk');
    await account.getByLabel('New password again').fill('a purple tram at dusk');
    await account.keyboard.press('Enter');
    await account.getByText('Your password is changed').waitFor();

    const cookies = await page.context().cookies();
    const own = cookies.filter(({ name }) => /tenantry-(sts|login)-/.test(name));
    const flags = own.map(({ name, secure, httpOnly }) => [
      name.startsWith('__Host-'),
      secure,
      httpOnly,
    ]);
    expect(flags).toEqual(Array(4).fill([isSecure, isSecure, true]));

    await page.click('#sign-out');
    await page.waitForSelector('#sign-in');
    await page.context().addCookies(own);
    await page.click('#sign-in');
    await page.getByLabel('User name').waitFor();
  },
  120_000,
);
