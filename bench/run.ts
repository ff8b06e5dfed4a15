import { mkdirSync } from 'node:fs';
import path from 'node:path';
import { SCENARIOS, type Contender, type Scenario } from './contender.js';
import { Keycloak } from './contenders/keycloak.js';
import { OidcProvider } from './contenders/oidc-provider.js';
import { TenantryCluster } from './contenders/tenantry-cluster.js';
import { LargeTenantry } from './contenders/tenantry-large.js';
import { Tenantry } from './contenders/tenantry.js';
import { Wsfed } from './contenders/wsfed.js';
import { contest, timeRestarts, type Entrant, type Periods } from './contest.js';
import { closedLoop, forSeconds } from './load/loops.js';
import { CONTENDERS, type ContenderName, type Results } from './results.js';
import { describeMachine, progress, using } from './running.js';
import { measureFirstCycle, measureWriteToTarget } from './studies/delivery.js';
import type { LoadName } from './studies/exhaustion/loads.js';
import { measureExhaustion } from './studies/exhaustion/study.js';
import { measureIdle } from './studies/idle.js';
import { measureMillion } from './studies/million.js';
import { measureStarts } from './studies/starts.js';
import { measureFlood, measureOverload, soak } from './studies/stress.js';
import { measureDrain, measureWriteToLive } from './studies/sync.js';

export const STUDIES = ['sync', 'delivery', 'stress', 'soak', 'idle', 'exhaustion'] as const;
/** These run only when `--only` names them. */
export const LONG_STUDIES = ['million'] as const;
type Study = (typeof STUDIES | typeof LONG_STUDIES)[number];

export interface Plan extends Periods {
  readonly only: readonly (ContenderName | Study)[];
  readonly scenarios: readonly Scenario[];
  readonly soakSeconds: number;
  readonly loads: readonly LoadName[];
  readonly scale: number;
  readonly profile?: string;
  /** The one scenario of a quick run. */
  readonly quick?: Scenario;
}

function profileOf(part: Plan['only'][number], { profile }: Plan): string | undefined {
  if (profile === undefined) return undefined;
  mkdirSync(path.join(profile, part), { recursive: true });
  return path.join(profile, part);
}

function creators(plan: Plan): Record<ContenderName, (folder: string) => Contender> {
  return {
    embedded: (folder) => new Tenantry(folder, { profileDir: profileOf('embedded', plan) }),
    large: (folder) => new LargeTenantry(folder, { profileDir: profileOf('large', plan) }),
    cluster: (folder) => new TenantryCluster(folder),
    keycloak: (folder) => new Keycloak(folder),
    wsfed: (folder) => new Wsfed(folder),
    oidcProvider: (folder) => new OidcProvider(folder),
  };
}

/** Starts the contenders one by one, and measures them once all are running. */
async function compare(
  [name, ...rest]: readonly ContenderName[],
  plan: Plan,
  results: Results,
  save: () => void,
  entrants: readonly Entrant[] = [],
): Promise<void> {
  if (name) {
    return using(creators(plan)[name], async (contender, usage) => {
      const showing = { name: contender.name, scenarios: {} };
      results.contenders[name] = showing;
      if (contender instanceof LargeTenantry) {
        results.revocations = contender.revocations;
        const small = entrants[0]?.contender;
        if (small instanceof Tenantry && !plan.quick)
          results.starts = await measureStarts({ small, large: contender });
      }
      save();
      await compare(rest, plan, results, save, [...entrants, { contender, usage, showing }]);
    });
  }
  if (entrants.length === 0) return;
  if (!plan.quick) await timeRestarts(entrants);
  for (const scenario of plan.scenarios) {
    progress(`Measuring: ${SCENARIOS[scenario].title}`);
    const bare = await contest(scenario, entrants, plan);
    if (bare !== undefined) results.bare[scenario] = bare;
    save();
  }
}

async function studySync(tenantry: Tenantry, seconds: number, results: Results): Promise<void> {
  const write = (): Promise<string> => tenantry.scene.createUser();
  const { count } = await closedLoop(SCENARIOS.createUser.lanes, forSeconds(seconds), write);
  await tenantry.scene.settle();
  results.writeToLive = await measureWriteToLive(tenantry, count / seconds / 2, seconds);
  results.drain = await measureDrain(tenantry, seconds);
}

/** Reports the results so far after each step, so that a failure does not lose them. */
export async function run(plan: Plan, save: (results: Results) => void): Promise<Results> {
  const { seconds, soakSeconds } = plan;
  const results: Results = { machine: describeMachine(), seconds, bare: {}, contenders: {} };
  const embedded = (study: Study, use: (tenantry: Tenantry) => Promise<void>): Promise<void> =>
    using((folder) => new Tenantry(folder, { profileDir: profileOf(study, plan) }), use);
  const studies: Record<Study, () => Promise<void>> = {
    sync: () => embedded('sync', (tenantry) => studySync(tenantry, seconds, results)),
    delivery: async () => {
      await embedded('delivery', async (tenantry) => {
        results.writeToTarget = await measureWriteToTarget(tenantry, seconds);
      });
      save(results);
      await embedded('delivery', async (tenantry) => {
        results.firstCycle = await measureFirstCycle(tenantry, plan.scale);
      });
    },
    stress: () =>
      embedded('stress', async (tenantry) => {
        results.overload = await measureOverload(tenantry, seconds);
        results.flood = await measureFlood(tenantry, seconds);
      }),
    soak: () =>
      embedded('soak', async (tenantry) => {
        results.soak = { seconds: soakSeconds, mebibytes: await soak(tenantry, soakSeconds) };
      }),
    exhaustion: async () => {
      results.exhaustion = await measureExhaustion(plan.loads, plan.scale, plan.profile);
    },
    million: () =>
      embedded('million', (tenantry) =>
        measureMillion(tenantry, plan, (million) => save(Object.assign(results, { million }))),
      ),
    idle: async () => {
      results.idle = await using(
        (folder) => new TenantryCluster(folder),
        (cluster) => measureIdle(cluster, seconds),
      );
    },
  };
  const isWanted = (part: Plan['only'][number]): boolean => plan.only.includes(part);
  await compare(CONTENDERS.filter(isWanted), plan, results, () => save(results));
  for (const study of [...STUDIES, ...LONG_STUDIES].filter(isWanted)) {
    await studies[study]();
    save(results);
  }
  return results;
}
