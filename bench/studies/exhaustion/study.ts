import { once } from 'node:events';
import path from 'node:path';
import { Worker } from 'node:worker_threads';
import { Tenantry } from '../../contenders/tenantry.js';
import { peakMebibytesOf } from '../../load/usage.js';
import { progress, using } from '../../running.js';
import { LOADS, type LoadName } from './loads.js';
import type { Probes, ProbeTarget } from './probe.js';

export const HEAP_MEBIBYTES = 512;

export interface Exhaustion extends Probes {
  readonly size: string;
  readonly outcome: string;
  readonly survived: boolean;
  readonly peakMebibytes: number;
}

/** Returns the function that ends the reads. */
async function startProbe(
  { client, scene }: Tenantry,
  pid: number,
): Promise<() => Promise<Probes>> {
  const workerData: ProbeTarget = {
    url: client.url,
    path: scene.users[0] ?? '',
    headers: scene.headers,
    pid,
  };
  const thread = new Worker(new URL('probe.js', import.meta.url), { workerData });
  await once(thread, 'message');
  const ended = once(thread, 'message');
  return async () => {
    thread.postMessage('stop');
    const [probes] = (await ended) as [Probes];
    await thread.terminate();
    return probes;
  };
}

async function measure(server: Tenantry, name: LoadName, scale: number): Promise<Exhaustion> {
  const { size, run } = await LOADS[name](server, (usual) => Math.ceil(usual * scale));
  progress(`Measuring: ${size}`);
  const { pid } = server;
  const stopProbe = await startProbe(server, pid);
  const outcome = await run().catch((error: Error) => `failed: ${error.message}`);
  const probes = await stopProbe();
  const survived = await server.client.send('/healthz').then(Boolean, () => false);
  return {
    size,
    outcome,
    survived,
    ...probes,
    peakMebibytes: survived ? peakMebibytesOf(pid) : NaN,
  };
}

/** Runs each load against a server of its own that has a small heap. */
export async function measureExhaustion(
  names: readonly LoadName[],
  scale: number,
  profile: string | undefined,
): Promise<Exhaustion[]> {
  const results: Exhaustion[] = [];
  for (const name of names) {
    const create = (folder: string): Tenantry =>
      new Tenantry(folder, {
        heapMebibytes: HEAP_MEBIBYTES,
        profileDir: profile && path.resolve(profile, name),
      });
    results.push(await using(create, (server) => measure(server, name, scale)));
    progress(JSON.stringify(results.at(-1)));
  }
  return results;
}
