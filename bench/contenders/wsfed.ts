import { X509Certificate } from 'node:crypto';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { createSigningCertificate } from '#secrets';
import { freePort, LOOPBACK, ServiceProcess } from '#services';
import type { Contender, Workloads } from '../contender.js';
import { formOf } from '../load/browser.js';
import { Client } from '../load/client.js';
import { verifySaml } from '../load/token-checks.js';

export class Wsfed implements Contender {
  readonly name = 'wsfed';
  readonly warmSeconds = 25;
  workloads: Workloads = {};
  private server: ServiceProcess | undefined;
  private client: Client | undefined;

  constructor(private readonly folder: string) {}

  async start(): Promise<void> {
    const port = await freePort();
    const signer = await createSigningCertificate('wsfed', Date.now(), 1);
    const certificate = new X509Certificate(signer.certificate);
    const key = signer.privateKey.export({ type: 'pkcs8', format: 'pem' }).toString();
    const client = (this.client = new Client(`http://${LOOPBACK}:${port}`));
    this.server = new ServiceProcess({
      name: this.name,
      program: process.execPath,
      args: [fileURLToPath(new URL('wsfed-server.js', import.meta.url))],
      variables: {
        NODE_ENV: 'production',
        PORT: `${port}`,
        CERTIFICATE: certificate.toString(),
        KEY: key,
      },
      logFile: path.join(this.folder, 'wsfed.log'),
      readyText: 'listening on',
    });
    await this.server.start();
    this.workloads = {
      signedIn: () => ({
        run: async () => (await client.send('/wsfed?wa=wsignin1.0&wtrealm=urn:app')).text,
        verify: (page) => verifySaml(formOf(page).fields.wresult ?? '', certificate),
      }),
    };
  }

  async stop(): Promise<void> {
    await this.client?.close();
    await this.server?.stop();
  }
}
