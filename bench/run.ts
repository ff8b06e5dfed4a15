import { chmodSync, mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir, totalmem } from 'node:os';
import path from 'node:path';
import { SCENARIOS, type Contender, type Scenario } from './contender.js';
import { measureLimits, medianLimits } from './contenders/bare.js';
import { Keycloak } from './contenders/keycloak.js';
import { TenantryCluster } from './contenders/tenantry-cluster.js';
import { LargeTenantry } from './contenders/tenantry-large.js';
import { Tenantry } from './contenders/tenantry.js';
import { Wsfed } from './contenders/wsfed.js';
import { closedLoop, forSeconds } from './load/loops.js';
import { measure } from './measure.js';
import { median } from './median.js';
import type { ContenderName, Results, Showing } from './results.js';
import { measureStarts } from './studies/starts.js';
import { measureFlood, measureOverload, soak } from './studies/stress.js';
import { measureDrain, measureWriteToLive } from './studies/sync.js';

export const STUDIES = ['sync', 'stress', 'soak'] as const;

export interface Plan {
  readonly only: readonly (ContenderName | (typeof STUDIES)[number])[];
  readonly scenarios: readonly Scenario[];
  readonly seconds: number;
  readonly soakSeconds: number;
  /** In place of each contender's own. */
  readonly warmSeconds?: number;
  readonly profile?: string;
}

function progress(text: string): void {
  process.stderr.write(`${text}\n`);
}

/** Runs one contender on a folder of its own, which is kept only if something fails. */
async function using<Kind extends Contender>(
  create: (folder: string) => Kind,
  use: (contender: Kind) => Promise<void>,
): Promise<void> {
  const folder = mkdtempSync(path.join(tmpdir(), 'tenantry-bench-'));
  // PostgreSQL may run as another user.
  chmodSync(folder, 0o711);
  const contender = create(folder);
  progress(`Starting ${contender.name} in ${folder}`);
  try {
    await contender.start();
    await use(contender);
  } finally {
    await contender.stop();
  }
  rmSync(folder, { recursive: true });
}

/** Compilers go by how often code has run, which a new process and a slow scenario both lack. */
function warmUp({ warmSeconds }: Contender, scenario: Scenario, isFirst: boolean): number {
  return isFirst || scenario === 'password' ? 2 * warmSeconds : warmSeconds;
}

async function show(contender: Contender, plan: Plan, afterEach?: () => void): Promise<Showing> {
  const starts: number[] = [];
  while (contender.restart && starts.length < 3) starts.push(await contender.restart());
  const startSeconds = contender.restart && median(starts);
  const { seconds } = plan;
  const scenarios: Showing['scenarios'] = {};
  for (const scenario of plan.scenarios) {
    const begin = contender.workloads[scenario];
    if (!begin) continue;
    const isFirst = Object.keys(scenarios).length === 0;
    const warmSeconds = plan.warmSeconds ?? warmUp(contender, scenario, isFirst);
    const measured = await measure(scenario, begin, { seconds, warmSeconds });
    progress(`  ${SCENARIOS[scenario].title}: ${measured.perCpuSecond.toFixed(1)} a CPU second`);
    scenarios[scenario] = measured;
    afterEach?.();
  }
  return { name: contender.name, scenarios, startSeconds };
}

async function studySync(tenantry: Tenantry, seconds: number, results: Results): Promise<void> {
  const write = (): Promise<string> => tenantry.scene.createUser();
  const { count } = await closedLoop(SCENARIOS.createUser.lanes, forSeconds(seconds), write);
  await tenantry.scene.settle();
  results.writeToLive = await measureWriteToLive(tenantry, count / seconds / 2, seconds);
  results.drain = await measureDrain(tenantry, seconds);
}

/** Reports the results so far after each part, so that a failure loses only its own. */
export async function run(plan: Plan, save: (results: Results) => void): Promise<Results> {
  const { seconds, soakSeconds } = plan;
  const memory = `${Math.round(totalmem() / 2 ** 30)} GiB`;
  const results: Results = {
    machine: `${availableParallelism()} cores of ${cpus()[0]?.model}, ${memory}, Node ${process.versions.node}`,
    seconds,
    limits: measureLimits(seconds / 10),
    contenders: {},
  };
  // A shared machine's speed drifts, so the limits are sampled beside the rates that they judge.
  const samples = [results.limits];
  const sampleLimits = (): void => {
    samples.push(measureLimits(seconds / 10));
    results.limits = medianLimits(samples);
  };
  const embedded = (folder: string): Tenantry => new Tenantry(folder, plan.profile);
  const contend = (name: ContenderName, create: (folder: string) => Contender): Promise<void> =>
    using(create, async (contender) => {
      results.contenders[name] = await show(
        contender,
        plan,
        name === 'embedded' ? sampleLimits : undefined,
      );
      if (!(contender instanceof LargeTenantry)) return;
      results.revocations = contender.revocations;
      await using(embedded, async (small) => {
        results.starts = await measureStarts({ small, large: contender });
      });
    });
  const parts: Record<Plan['only'][number], () => Promise<void>> = {
    embedded: () => contend('embedded', embedded),
    large: () => contend('large', (folder) => new LargeTenantry(folder, plan.profile)),
    cluster: () => contend('cluster', (folder) => new TenantryCluster(folder)),
    keycloak: () => contend('keycloak', (folder) => new Keycloak(folder)),
    wsfed: () => contend('wsfed', (folder) => new Wsfed(folder)),
    sync: () => using(embedded, (tenantry) => studySync(tenantry, seconds, results)),
    stress: () =>
      using(embedded, async (tenantry) => {
        results.overload = await measureOverload(tenantry, seconds);
        results.flood = await measureFlood(tenantry, seconds);
      }),
    soak: () =>
      using(embedded, async (tenantry) => {
        results.soak = { seconds: soakSeconds, mebibytes: await soak(tenantry, soakSeconds) };
      }),
  };
  for (const part of plan.only) {
    await parts[part]();
    save(results);
  }
  return results;
}
