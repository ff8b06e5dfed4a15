import { readFileSync } from 'node:fs';
import path from 'node:path';
import tls from 'node:tls';
import { afterAll, beforeAll, vi } from 'vitest';
import { freePort } from '#services';
import { CLUSTERED, Deployment } from '../../support/deployment.js';

export const authorityFileOf = ({ dataDir }: Deployment) => path.join(dataDir, 'ca.pem');

/** A deployment with its generated certificate, which this process then trusts. */
export function useHttpsDeployment(flags: string[] = []): Deployment {
  const deployment = new Deployment(flags);
  beforeAll(async () => {
    const origin = async () => `https://localhost:${await freePort()}`;
    deployment.urls.directory = await origin();
    for (const role of ['sync', 'sts', 'login', 'delivery'] as const) {
      deployment.urls[role] = CLUSTERED ? await origin() : deployment.urls.directory;
    }
    // What NODE_EXTRA_CA_CERTS does, which Node reads only as it starts.
    const connect = tls.connect;
    vi.spyOn(tls, 'connect').mockImplementation((options: any, listener: any) =>
      connect({ ...options, ca: readFileSync(authorityFileOf(deployment)) }, listener),
    );
    await deployment.start();
  });
  afterAll(() => deployment.dispose());
  return deployment;
}
