import path from 'node:path';
import { SCENARIOS, type Scenario } from './contender.js';
import { PROGRAM, Tenantry } from './contenders/tenantry.js';
import type { Periods } from './contest.js';
import type { Usage } from './load/usage.js';
import { Trial } from './measure.js';
import { progress, using } from './running.js';

export const SIGN_IN_SCENARIOS: readonly Scenario[] = ['signedIn', 'password'];

/** An even number, so that each checkout goes first as often as the other. */
const ROUNDS = 6;
const WARM_SECONDS = 8;

/** Operations per CPU second, in one turn of each checkout. */
export interface Round {
  readonly ours: number;
  readonly theirs: number;
}

export interface Comparison {
  readonly scenario: Scenario;
  readonly rounds: readonly Round[];
}

interface Server {
  readonly tenantry: Tenantry;
  readonly usage: Usage;
}

/** The path is a released entry point, so every version has its program there. */
export function programOf(checkout: string): string {
  return path.resolve(checkout, 'dist/apps/cli/src/main.js');
}

type Trials = Record<keyof Round, Trial>;

function beginTrial(scenario: Scenario, { tenantry, usage }: Server): Promise<Trial> {
  const begin = tenantry.workloads[scenario];
  if (!begin) throw new Error(`Tenantry has no workload for ${scenario}.`);
  return Trial.begin(SCENARIOS[scenario].lanes, begin, usage);
}

/** The servers are warmed in turns too, so that neither has stood idle for longer. */
async function warmUp({ ours, theirs }: Trials, seconds: number): Promise<void> {
  for (const trial of [ours, theirs, theirs, ours]) await trial.warmUp(seconds / 2);
}

async function alternate(trials: Trials, seconds: number): Promise<Round[]> {
  const order: (keyof Round)[] = ['ours', 'theirs'];
  const rounds: Round[] = [];
  while (rounds.length < ROUNDS) {
    const round = { ours: NaN, theirs: NaN };
    for (const side of order) round[side] = await trials[side].takeTurn(seconds / ROUNDS);
    rounds.push(round);
    order.reverse();
  }
  // Finishing verifies the sampled tokens.
  for (const side of order) await trials[side].finish();
  return rounds;
}

function serving<Result>(
  program: string,
  use: (server: Server) => Promise<Result>,
): Promise<Result> {
  return using(
    (folder) => new Tenantry(folder, { program }),
    (tenantry, usage) => use({ tenantry, usage }),
  );
}

/** Runs this checkout and another in the embedded mode, and gives them the same load in turns. */
export function compareCheckouts(
  other: string,
  scenarios: readonly Scenario[],
  periods: Periods,
): Promise<Comparison[]> {
  const compare = async (ours: Server, theirs: Server): Promise<Comparison[]> => {
    const comparisons: Comparison[] = [];
    for (const scenario of scenarios) {
      progress(`Measuring: ${SCENARIOS[scenario].title}`);
      const trials = {
        ours: await beginTrial(scenario, ours),
        theirs: await beginTrial(scenario, theirs),
      };
      await warmUp(trials, periods.warmSeconds ?? WARM_SECONDS);
      comparisons.push({ scenario, rounds: await alternate(trials, periods.seconds) });
    }
    return comparisons;
  };
  return serving(PROGRAM, (ours) => serving(programOf(other), (theirs) => compare(ours, theirs)));
}
