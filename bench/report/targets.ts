import { SCENARIOS, type Scenario } from '../contender.js';
import { PRIMITIVES } from '../contenders/bare.js';
import type { ContenderName, Results, Showing } from '../results.js';

/** A ratio from one run, and what it is meant to be. NaN if a side was not measured. */
export interface Target {
  readonly what: string;
  readonly against: string;
  readonly ratio: number;
  readonly goal: number;
  /** The ratio should stay under the goal, not reach it. */
  readonly atMost?: true;
}

export function peakMebibytes(showing: Showing | undefined): number {
  const readings = Object.values(showing?.scenarios ?? {}).map(({ mebibytes }) => mebibytes);
  return readings.length > 0 ? Math.max(...readings) : NaN;
}

function rateTargets({ contenders, bare }: Results): Target[] {
  const rate = (name: ContenderName, scenario: Scenario): number =>
    contenders[name]?.scenarios[scenario]?.perCpuSecond ?? NaN;
  const over = (scenario: Scenario, against: string, theirs: number, goal: number): Target => {
    const ratio = rate('embedded', scenario) / theirs;
    return { what: SCENARIOS[scenario].title, against, ratio, goal };
  };
  const keycloak = (scenario: Scenario, goal: number): Target =>
    over(scenario, 'Keycloak', rate('keycloak', scenario), goal);
  const primitive = (scenario: Scenario, goal: number): Target =>
    over(scenario, PRIMITIVES[scenario]?.name ?? '', bare[scenario] ?? NaN, goal);
  const byClock = (name: ContenderName): number =>
    contenders[name]?.scenarios.createUser?.perSecond ?? NaN;
  return [
    primitive('signedIn', 0.6),
    keycloak('signedIn', 6),
    over('signedIn', '`wsfed`', rate('wsfed', 'signedIn'), 4),
    keycloak('saml', 8),
    keycloak('samlTwice', 8),
    keycloak('openId', 5),
    over('openId', 'node-oidc-provider', rate('oidcProvider', 'openId'), 1.5),
    over('policies', 'no policies', rate('embedded', 'openId'), 0.8),
    primitive('clientCredentials', 0.7),
    keycloak('clientCredentials', 3),
    primitive('refresh', 0.7),
    primitive('rotation', 0.7),
    primitive('password', 0.6),
    {
      what: 'Password sign-in in cluster mode',
      against: 'Keycloak',
      ratio: rate('cluster', 'password') / rate('keycloak', 'password'),
      goal: 1.5,
    },
    keycloak('readUser', 8),
    keycloak('createUser', 10),
    {
      what: 'Create a user in cluster mode, by the clock',
      against: 'Keycloak',
      ratio: byClock('cluster') / byClock('keycloak'),
      goal: 2,
    },
    keycloak('createTenant', 20),
    // The load generator has its share of the cores too.
    ...(['signedIn', 'clientCredentials'] as const).map((scenario) => ({
      what: `Cores in use: ${SCENARIOS[scenario].title}`,
      against: 'one core',
      ratio: contenders.embedded?.scenarios[scenario]?.cores ?? NaN,
      goal: 1.25,
    })),
    ...(Object.keys(SCENARIOS) as Scenario[]).map((scenario) => ({
      what: `Large: ${SCENARIOS[scenario].title}`,
      against: 'small',
      ratio: rate('large', scenario) / rate('embedded', scenario),
      goal: 0.85,
    })),
  ];
}

export function targets(results: Results): Target[] {
  const { embedded, keycloak } = results.contenders;
  const { drain, writeToLive, writeToTarget, firstCycle, starts, flood } = results;
  const ratio = (ours = NaN, theirs = NaN): number => ours / theirs;
  const ceiling = (what: string, against: string, ratio: number, goal: number): Target => {
    return { what, against, ratio, goal, atMost: true };
  };
  const all = [
    ...rateTargets(results),
    // Two starts of the same program differ by a tenth.
    ceiling('Large: time to start', 'small', ratio(starts?.large, starts?.small), 1.1),
    ceiling(
      'Time to start',
      'Keycloak',
      ratio(embedded?.startSeconds, keycloak?.startSeconds),
      1 / 8,
    ),
    ceiling(
      'Memory under load',
      'Keycloak',
      peakMebibytes(embedded) / peakMebibytes(keycloak),
      1 / 4,
    ),
    {
      what: 'SYNC draining a backlog',
      against: 'writers making it',
      ratio: ratio(drain?.drainedPerSecond, drain?.writtenPerSecond),
      goal: 2,
    },
    ceiling(
      'p99 from write to live',
      "the write's p99",
      ratio(writeToLive?.liveP99, writeToLive?.writeP99),
      5,
    ),
    ceiling(
      'p99 from write to SCIM target',
      "the write's p99",
      ratio(writeToTarget?.targetP99, writeToTarget?.writeP99),
      5,
    ),
    // In the first tenth, the heap and SQLite's caches are still growing to their working size.
    ceiling(
      'Memory at the end of a first cycle',
      'its second tenth',
      ratio(firstCycle?.mebibytes.at(-1), firstCycle?.mebibytes[1]),
      1.2,
    ),
    ceiling(
      'p99 of signed-in tokens in a password flood',
      'the quiet p99',
      ratio(flood?.flooded.p99, flood?.calm.p99),
      5,
    ),
    ...Object.entries(results.idle ?? {}).map(([role, share]) =>
      ceiling(`CPU of an idle ${role} process`, 'one core', share, 0.02),
    ),
  ];
  return all.filter((target) => Number.isFinite(target.ratio));
}
