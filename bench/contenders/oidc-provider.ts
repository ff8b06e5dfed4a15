import { randomUUID } from 'node:crypto';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import type { JSONWebKeySet } from 'jose';
import { freePort, LOOPBACK, ServiceProcess } from '#services';
import type { Contender, Workloads } from '../contender.js';
import type { Browser } from '../load/browser.js';
import { Client } from '../load/client.js';
import { authorizeUrl, newVerifier, openIdWorkload } from './openid-workload.js';
import { signedInBrowsers } from './shared-workloads.js';

export class OidcProvider implements Contender {
  readonly name = 'node-oidc-provider';
  readonly warmSeconds = 25;
  workloads: Workloads = {};
  private server: ServiceProcess | undefined;
  private client: Client | undefined;

  constructor(private readonly folder: string) {}

  async start(): Promise<void> {
    const port = await freePort();
    const credentials = { client_id: 'openid', client_secret: randomUUID() };
    const client = (this.client = new Client(`http://${LOOPBACK}:${port}`));
    this.server = new ServiceProcess({
      name: this.name,
      program: process.execPath,
      args: [fileURLToPath(new URL('oidc-provider-server.js', import.meta.url))],
      variables: {
        NODE_ENV: 'production',
        PORT: `${port}`,
        STORE: path.join(this.folder, 'records.db'),
        CLIENT_ID: credentials.client_id,
        CLIENT_SECRET: credentials.client_secret,
      },
      logFile: path.join(this.folder, 'oidc-provider.log'),
      readyText: 'listening on',
    });
    await this.server.start();
    const application = {
      authorize: '/auth',
      token: '/token',
      keys: await client.json<JSONWebKeySet>('/jwks'),
      credentials,
      scope: 'openid profile read',
    };
    const signIn = (browser: Browser): Promise<string> =>
      browser.open(authorizeUrl(application, newVerifier()));
    this.workloads = {
      openId: async () =>
        openIdWorkload(client, application, await signedInBrowsers({ client, signIn })),
    };
  }

  async stop(): Promise<void> {
    await this.client?.close();
    await this.server?.stop();
  }
}
