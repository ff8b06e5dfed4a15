import { once } from 'node:events';
import { chmodSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import path from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { freePort, LOOPBACK } from '#services';
import { givePassword } from '../../browser/sign-in-scene.js';
import { useChromium } from '../../support/chromium.js';
import { messageIn, providerKey, SamlApp, statusIn } from '../../support/saml.js';
import { useSharedDeployment } from '../../support/shared-deployment.js';
import { signInUrl } from '../../support/user-agent.js';
import { runGateway } from '../oidc/gateways.js';

const deployment = useSharedDeployment();
const chromium = useChromium();

const MODULES = [
  'mpm_event',
  'authn_core',
  'authz_core',
  'authz_user',
  'headers',
  'proxy',
  'proxy_http',
  'auth_mellon',
];
const NAMES = ['one', 'two'] as const;

/** The guarded page shows the user that Apache names. */
async function startSite() {
  const site = createServer((request, response) =>
    response.end(`User ${request.headers['x-user']}`),
  );
  onTestFinished(() => void site.close());
  await once(site.listen(0, LOOPBACK), 'listening');
  return `http://${LOOPBACK}:${(site.address() as AddressInfo).port}`;
}

/** One Apache that is two service providers, at `/one` and `/two`. */
async function startMellon(port: number, files: Record<string, string>) {
  const upstream = await startSite();
  await runGateway('/usr/sbin/apache2', 'resuming normal operations', (folder) => {
    const providers = NAMES.map(
      (name) => `<Location /${name}>
        AuthType Mellon
        Require valid-user
        MellonEnable auth
        MellonVariable ${name}
        MellonSecureCookie On
        MellonEndpointPath /${name}/mellon
        MellonSPPrivateKeyFile ${folder}/key.pem
        MellonSPCertFile ${folder}/certificate.pem
        MellonIdPMetadataFile ${folder}/${name}.xml
        MellonUser upn
        RequestHeader set X-User expr=%{REMOTE_USER}
      </Location>
      ProxyPass /${name}/page ${upstream}`,
    );
    const config = `${MODULES.map((m) => `LoadModule ${m}_module /usr/lib/apache2/modules/mod_${m}.so`).join('\n')}
      ServerName localhost
      Listen ${LOOPBACK}:${port}
      User nobody
      Group nogroup
      StartServers 1
      PidFile pid
      DefaultRuntimeDir .
      ErrorLog log
      MellonLockFile ${folder}/lock
      ${providers.join('\n')}\n`;
    // Started as root, Apache serves as nobody, who must be able to read these.
    chmodSync(folder, 0o755);
    for (const [name, content] of Object.entries({ ...files, 'apache.conf': config })) {
      writeFileSync(path.join(folder, name), content, { mode: 0o644 });
    }
    return ['-d', folder, '-f', path.join(folder, 'apache.conf'), '-DFOREGROUND'];
  });
}

test("two of Apache's mod_auth_mellon share a sign-in, and a sign-out from either side ends both", async () => {
  const [tenant, port, key] = [
    await deployment.createTenant(),
    await freePort(),
    await providerKey(),
  ];
  const [user, origin] = [await tenant.createUser(), `http://localhost:${port}`];
  const files: Record<string, string> = {
    'key.pem': key.pem,
    'certificate.pem': key.certificate.toString(),
  };
  for (const name of NAMES) {
    const mellon = `${origin}/${name}/mellon`;
    const { metadataUrl } = await SamlApp.create(tenant, {
      entityId: `${mellon}/metadata`,
      replyUrl: `${mellon}/postResponse`,
      logoutUrl: `${mellon}/logout`,
      application: {
        keyCredentials: [key.credential],
        requestSignatureVerification: { isSignedRequestRequired: true },
      },
      principal: { tokenPolicy: { claims: { upn: 'userPrincipalName' } } },
    });
    files[`${name}.xml`] = await (await fetch(metadataUrl)).text();
  }
  await startMellon(port, files);
  const page = await chromium.newPage();

  async function signInToBoth() {
    await page.goto(`${origin}/one/page`);
    await givePassword(page, user.userPrincipalName);
    await page.getByText(`User ${user.userPrincipalName}`).waitFor();
    await page.goto(`${origin}/two/page`, { waitUntil: 'commit' });
    await page.getByText(`User ${user.userPrincipalName}`).waitFor();
  }

  async function expectSignedOut() {
    for (const name of NAMES) {
      await page.goto(`${origin}/${name}/page`);
      expect(await page.getByLabel('Password').count()).toBe(1);
    }
  }

  await signInToBoth();
  const answered = page.waitForRequest(/\/one\/mellon\/logout\?SAMLResponse=/);
  await page.goto(`${origin}/one/mellon/logout?ReturnTo=/goodbye`, { waitUntil: 'commit' });
  expect(statusIn(messageIn((await answered).url()))).toBe('Success');
  await page.waitForURL(`${origin}/goodbye`);
  await expectSignedOut();

  await signInToBoth();
  await page.goto(signInUrl(deployment, { wa: 'wsignout1.0' }));
  await expectSignedOut();
});
