import { randomBytes } from 'node:crypto';
import { chmodSync, copyFileSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { onTestFinished } from 'vitest';
import { findCondaProgram, LOOPBACK, ServiceProcess } from '#services';
import { authorityFileOf } from '../../e2e/clients/https-deployment.js';
import type { ClientCredentials, TestTenant } from '../../support/tenant.js';
import { authorityOf, discoveryUrlOf } from './scene.js';

interface Gateway extends ClientCredentials {
  tenant: TestTenant;
  port: number;
  /** The page that it guards. */
  upstream: string;
}

/** Runs a server with no variable of this machine's, which could send it to a proxy. */
export async function runGateway(
  program: string,
  readyText: string,
  prepare: (folder: string) => string[],
) {
  // TMPDIR may be private, and Apache's workers run as another user.
  const folder = mkdtempSync('/tmp/tenantry-gateway-');
  const [name, logFile] = [path.basename(program), path.join(folder, 'log')];
  const args = prepare(folder);
  const server = new ServiceProcess({ name, program, args, variables: {}, logFile, readyText });
  onTestFinished(async () => {
    await server.kill();
    rmSync(folder, { recursive: true });
  });
  await server.start();
}

export async function startOauth2Proxy({ tenant, port, upstream, ...client }: Gateway) {
  const program = await findCondaProgram('oauth2-proxy', 'oauth2-proxy', '7.15.1');
  await runGateway(program, 'Cookie settings', () => [
    '--provider=oidc',
    `--oidc-issuer-url=${authorityOf(tenant)}/v2.0`,
    `--provider-ca-file=${authorityFileOf(tenant.deployment)}`,
    `--client-id=${client.clientId}`,
    `--client-secret=${client.clientSecret}`,
    `--redirect-url=http://localhost:${port}/oauth2/callback`,
    '--scope=openid profile email offline_access',
    '--code-challenge-method=S256',
    '--insecure-oidc-skip-nonce=false',
    '--email-domain=*',
    `--cookie-secret=${randomBytes(16).toString('hex')}`,
    '--cookie-secure=false',
    '--cookie-refresh=1s',
    '--skip-provider-button',
    '--pass-access-token',
    `--http-address=${LOOPBACK}:${port}`,
    `--upstream=${upstream}`,
  ]);
}

const MODULES = [
  'mpm_event',
  'authn_core',
  'authz_core',
  'authz_user',
  'proxy',
  'proxy_http',
  'auth_openidc',
];

export async function startApache({ tenant, port, upstream, ...client }: Gateway) {
  await runGateway('/usr/sbin/apache2', 'resuming normal operations', (folder) => {
    // Started as root, Apache serves as nobody, who must be able to read the authority.
    const [authority, config] = [path.join(folder, 'ca.pem'), path.join(folder, 'apache.conf')];
    copyFileSync(authorityFileOf(tenant.deployment), authority);
    chmodSync(authority, 0o644);
    chmodSync(folder, 0o755);
    const loads = MODULES.map((m) => `LoadModule ${m}_module /usr/lib/apache2/modules/mod_${m}.so`);
    writeFileSync(
      config,
      `${loads.join('\n')}
      ServerName localhost
      Listen ${LOOPBACK}:${port}
      User nobody
      Group nogroup
      StartServers 1
      PidFile pid
      DefaultRuntimeDir .
      ErrorLog log

      OIDCProviderMetadataURL ${discoveryUrlOf(tenant)}
      OIDCCABundlePath ${authority}
      OIDCClientID ${client.clientId}
      OIDCClientSecret ${client.clientSecret}
      OIDCRedirectURI http://localhost:${port}/callback
      OIDCCryptoPassphrase ${randomBytes(16).toString('hex')}
      OIDCScope "openid profile email"
      OIDCPKCEMethod S256
      OIDCRemoteUserClaim preferred_username
      OIDCAuthNHeader X-User
      ProxyPass /page ${upstream}/page
      <LocationMatch "^/(page|callback)">
        AuthType openid-connect
        Require valid-user
      </LocationMatch>
      `,
    );
    return ['-d', folder, '-f', config, '-DFOREGROUND'];
  });
}
