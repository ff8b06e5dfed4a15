import { readdirSync, statSync } from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { SCENARIOS, type Scenario, type Workloads } from '../contender.js';
import { importUsers } from '../contenders/tenantry-large.js';
import type { Tenantry } from '../contenders/tenantry.js';
import type { Periods } from '../contest.js';
import { secondsFor } from '../load/loops.js';
import { cpuSecondsWithDescendants, peakMebibytesOf, Usage } from '../load/usage.js';
import { Trial, type Measurement } from '../measure.js';
import { median } from '../median.js';
import { progress } from '../running.js';
import { counting, listing } from './million-reads.js';
import { timeRevocations, type Revocations } from './revocations.js';

const USERS = 1_000_000;
/** Each part of the import gets a new access token, and is reported once SYNC has applied it. */
const PART = 25_000;
const RESTARTS = 3;
const WARM_SECONDS = 10;
const USUAL_SCENARIOS: readonly Scenario[] = ['signedIn', 'password', 'refresh', 'readUser'];

/** The totals after one part of the import. */
export interface FillPoint {
  readonly users: number;
  readonly seconds: number;
  readonly cpuSeconds: number;
  readonly peakMebibytes: number;
  readonly diskMebibytes: number;
}

/** What has not been measured yet is absent. */
export interface Million {
  readonly fill: FillPoint[];
  /** By title. */
  readonly measurements: Record<string, Measurement>;
  /** By title, why a measurement is missing. */
  readonly failures: Record<string, string>;
  /** The middle one of three. */
  startSeconds?: number;
  revocations?: Revocations;
  /** Since the last start, so without the import. */
  peakMebibytes?: number;
}

function mebibytesIn(folder: string): number {
  const sizes = readdirSync(folder, { recursive: true, encoding: 'utf8' }).map(
    (file) => statSync(path.join(folder, file), { throwIfNoEntry: false })?.size ?? 0,
  );
  return sizes.reduce((sum, size) => sum + size, 0) / 2 ** 20;
}

async function* fill({ scene, pid, folder }: Tenantry, total: number): AsyncGenerator<FillPoint> {
  const [usersBefore, cpuBefore] = [scene.users.length, cpuSecondsWithDescendants(pid)];
  for (let users = 0, seconds = 0; users < total;) {
    await scene.renewToken();
    seconds += await secondsFor(() => importUsers(scene, Math.min(PART, total - users)));
    users = scene.users.length - usersBefore;
    yield {
      users,
      seconds,
      cpuSeconds: cpuSecondsWithDescendants(pid) - cpuBefore,
      peakMebibytes: peakMebibytesOf(pid),
      diskMebibytes: mebibytesIn(path.join(folder, 'data')),
    };
  }
}

interface Load {
  readonly title: string;
  readonly lanes: number;
  readonly begin: Workloads[Scenario];
}

function loadsOn({ scene, workloads }: Tenantry): Load[] {
  return [
    ...USUAL_SCENARIOS.map((name) => ({ ...SCENARIOS[name], begin: workloads[name] })),
    {
      title: 'List 100 users by the start of their surname',
      lanes: 3,
      begin: () => listing(scene),
    },
    { title: 'Count all users', lanes: 1, begin: () => counting(scene) },
  ];
}

async function measure(
  { title, lanes, begin }: Load,
  pid: number,
  { seconds, warmSeconds = WARM_SECONDS }: Periods,
): Promise<Measurement> {
  if (!begin) throw new Error(`There is no workload for "${title}".`);
  const trial = await Trial.begin(lanes, begin, Usage.of([pid]));
  await trial.warmUp(warmSeconds);
  await trial.takeTurn(seconds);
  return trial.finish();
}

/** Fills one tenant by DirSync's route, and measures it after a restart. It reports each step. */
export async function measureMillion(
  tenantry: Tenantry,
  plan: Periods & { readonly scale: number },
  report: (soFar: Million) => void,
): Promise<void> {
  const million: Million = { fill: [], measurements: {}, failures: {} };
  const total = Math.ceil(USERS * plan.scale);
  for await (const point of fill(tenantry, total)) {
    progress(`Imported ${point.users} of ${total} users in ${Math.round(point.seconds)} s`);
    million.fill.push(point);
    report(million);
  }

  // The import takes too long to be lost to one measurement's failure.
  const step = async (title: string, work: () => Promise<void>): Promise<void> => {
    progress(`Measuring: ${title}`);
    try {
      await work();
      million.peakMebibytes = peakMebibytesOf(tenantry.pid);
    } catch (error) {
      million.failures[title] = String(error);
      process.exitCode = 1;
    }
    report(million);
  };
  await step('Start', async () => {
    const times: number[] = [];
    while (times.length < RESTARTS) times.push(await tenantry.restart());
    million.startSeconds = median(times);
  });
  for (const load of loadsOn(tenantry)) {
    await step(load.title, async () => {
      await tenantry.scene.renewToken();
      million.measurements[load.title] = await measure(load, tenantry.pid, plan);
    });
  }
  await step('Disable a user', async () => {
    await tenantry.scene.renewToken();
    million.revocations = await timeRevocations(tenantry.scene, sleep(plan.seconds * 1000));
  });
}
