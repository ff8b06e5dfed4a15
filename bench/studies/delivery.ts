import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { LOOPBACK } from '#services';
import { SCENARIOS } from '../contender.js';
import { importUsers, LARGE } from '../contenders/tenantry-large.js';
import { TenantryScene } from '../contenders/tenantry-scene.js';
import type { Tenantry } from '../contenders/tenantry.js';
import { closedLoop, forSeconds, openLoop, secondsFor, Timings, until } from '../load/loops.js';
import { Usage } from '../load/usage.js';
import { ScimSink } from './scim-sink.js';

export interface WriteToTarget {
  readonly perSecond: number;
  readonly writeP50: number;
  readonly writeP99: number;
  readonly targetP50: number;
  readonly targetP99: number;
}

export interface FirstCycle {
  readonly users: number;
  readonly seconds: number;
  /** The most that was seen while each tenth of the users was sent. */
  readonly mebibytes: readonly number[];
}

const ALLOWED = ['--allow-outbound', LOOPBACK];
const SAMPLE_MS = 250;

/** Starts a job that sends all of the tenant's users to the sink. */
async function startJob({ client, headers }: TenantryScene, { url }: ScimSink): Promise<void> {
  const create = async (path: string, json: object): Promise<string> =>
    `${path}/${(await client.json<{ id: string }>(path, { json, headers })).id}`;
  const base = `${await create('/v1.0/servicePrincipals', { displayName: url })}/synchronization`;
  const settings = { BaseAddress: url, SecretToken: randomUUID(), SyncAll: 'true' };
  const value = Object.entries(settings).map(([key, value]) => ({ key, value }));
  await client.send(`${base}/secrets`, { method: 'PUT', json: { value }, headers });
  const job = await create(`${base}/jobs`, { templateId: 'scim' });
  await client.send(`${job}/start`, { method: 'POST', headers });
}

async function withSink<Result>(use: (sink: ScimSink) => Promise<Result>): Promise<Result> {
  const sink = await ScimSink.start();
  return use(sink).finally(() => sink.close());
}

/**
 * Both times count from when a new user's write is sent: until it is answered, and until the target
 * gets the POST that follows its search. The rate is half of what can be written and delivered.
 */
async function timeDeliveries(
  scene: TenantryScene,
  sink: ScimSink,
  seconds: number,
): Promise<WriteToTarget> {
  const awaited = new Map<string, () => void>();
  sink.onCreate = (name): void => awaited.get(name)?.();
  const deliver = async (writes: Timings): Promise<void> => {
    const mailNickname = randomUUID();
    let timer: NodeJS.Timeout | undefined;
    const arrival = new Promise<void>((resolve, reject) => {
      awaited.set(mailNickname, resolve);
      timer = setTimeout(() => reject(new Error('A user never reached the target.')), 300_000);
    });
    const write = writes.time(() => scene.createUser({ mailNickname }));
    await Promise.all([write, arrival]).finally(() => clearTimeout(timer));
    awaited.delete(mailNickname);
  };
  const { lanes } = SCENARIOS.createUser;
  const { count } = await closedLoop(lanes, forSeconds(seconds), () => deliver(new Timings()));
  const perSecond = count / seconds / 2;
  const [writes, arrivals] = [new Timings(), new Timings()];
  await openLoop(perSecond, seconds, () => arrivals.time(() => deliver(writes)));
  return {
    ...{ perSecond, writeP50: writes.percentile(50), writeP99: writes.percentile(99) },
    ...{ targetP50: arrivals.percentile(50), targetP99: arrivals.percentile(99) },
  };
}

/** A second job of the same tenant has the same users to send, to a target that never answers. */
export async function measureWriteToTarget(
  tenantry: Tenantry,
  seconds: number,
): Promise<WriteToTarget> {
  await tenantry.restart(ALLOWED);
  const { scene } = tenantry;
  return withSink((sink) =>
    withSink(async (hanging) => {
      hanging.hangs = true;
      await Promise.all([startJob(scene, hanging), startJob(scene, sink)]);
      await until('both jobs', async () => hanging.requests > 0 && sink.created > 0);
      return timeDeliveries(scene, sink, seconds);
    }),
  );
}

/** The server is started anew after the import, so that the memory is the cycle's own. */
export async function measureFirstCycle(tenantry: Tenantry, scale: number): Promise<FirstCycle> {
  const scene = await TenantryScene.set(tenantry.client, tenantry.operatorToken);
  await importUsers(scene, LARGE.users * scale);
  await tenantry.restart(ALLOWED);
  const usage = Usage.ofAllChildren();
  const users = scene.users.length;
  const mebibytes: number[] = [];
  const seconds = await withSink((sink) =>
    secondsFor(async () => {
      await startJob(scene, sink);
      await until('the first cycle', async () => {
        await sleep(SAMPLE_MS);
        const tenth = Math.min(Math.floor((sink.created / users) * 10), 9);
        const now = usage.mebibytes();
        while (mebibytes.length <= tenth) mebibytes.push(now);
        mebibytes[tenth] = Math.max(mebibytes[tenth] ?? 0, now);
        return sink.created >= users;
      });
    }),
  );
  return { users, seconds, mebibytes };
}
