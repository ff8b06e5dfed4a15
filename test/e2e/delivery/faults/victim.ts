import { onTestFinished } from 'vitest';
import { freePort } from '#services';
import { CLUSTERED, type Deployment } from '../../../support/deployment.js';
import { Program } from '../../../support/process.js';

export interface Victim {
  /** The signal is sent before this returns its promise. */
  kill(): Promise<unknown>;
  revive(): Promise<unknown>;
}

/**
 * Starts the deployment, and returns the function that finds the process which holds a feed. That is
 * the whole server in the embedded mode, and one of two replicas in a cluster.
 */
export async function startWithVictims(deployment: Deployment, flags: string[]) {
  if (!CLUSTERED) {
    await deployment.start({ flags });
    const server = { kill: () => deployment.stop('SIGKILL'), revive: () => deployment.start() };
    return async (): Promise<Victim> => server;
  }
  await deployment.start({ flags, roles: ['directory', 'sync', 'sts', 'login'] });
  const replicas: Program[] = [];
  onTestFinished(async () => void (await Promise.all(replicas.map((r) => r.stop('SIGKILL')))));
  const revive = async () => {
    const own = ['--role', 'delivery', '--url', `http://localhost:${await freePort()}`];
    const replica = new Program(['serve', ...own, ...flags], deployment.variables);
    replicas.push(replica);
    await replica.printed(/listening on/);
  };
  await Promise.all([revive(), revive()]);
  const stores = await deployment.openStores();
  onTestFinished(() => stores.close());
  return async (): Promise<Victim> => {
    const [[feed], leases] = [await stores.delivery.feeds(), await stores.delivery.leases()];
    const holder = leases.find(({ id }) => id === feed?.holder);
    const replica = replicas.find(({ pid, running }) => running && pid === holder?.pid);
    if (!replica) throw new Error('No replica holds the feed.');
    return { kill: () => replica.stop('SIGKILL'), revive };
  };
}
