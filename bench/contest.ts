import { SCENARIOS, type Contender, type Scenario } from './contender.js';
import { barePerCpuSecond, PRIMITIVES } from './contenders/bare.js';
import type { Usage } from './load/usage.js';
import { Trial } from './measure.js';
import { median } from './median.js';
import type { Showing } from './results.js';

/** A contender that is running. They take turns, because a shared machine's speed drifts. */
export interface Entrant {
  readonly contender: Contender;
  readonly usage: Usage;
  readonly showing: Showing;
}

export interface Periods {
  readonly seconds: number;
  /** In place of each contender's own. */
  readonly warmSeconds?: number;
}

const RESTARTS = 3;
const LONGEST_TURN_SECONDS = 4;

export async function timeRestarts(entrants: readonly Entrant[]): Promise<void> {
  const times = new Map<Showing, number[]>();
  for (let round = 0; round < RESTARTS; round++) {
    for (const { contender, usage, showing } of entrants) {
      const seconds = await usage.adopt(async () => contender.restart?.());
      if (seconds !== undefined) times.set(showing, [...(times.get(showing) ?? []), seconds]);
    }
  }
  for (const [showing, seconds] of times) showing.startSeconds = median(seconds);
}

/** Compilers go by how often code has run, which a new process and a slow scenario both lack. */
function warmSecondsOf({ contender, showing }: Entrant, scenario: Scenario): number {
  const isFirst = Object.keys(showing.scenarios).length === 0;
  return contender.warmSeconds * (isFirst || scenario === 'password' ? 2 : 1);
}

/** Adds the scenario to each entrant's showing. Returns its primitive's rate, if it has one. */
export async function contest(
  scenario: Scenario,
  entrants: readonly Entrant[],
  { seconds, warmSeconds }: Periods,
): Promise<number | undefined> {
  const trials = new Map<Showing, Trial>();
  for (const entrant of entrants) {
    const begin = entrant.contender.workloads[scenario];
    if (!begin) continue;
    const trial = await Trial.begin(SCENARIOS[scenario].lanes, begin, entrant.usage);
    await trial.warmUp(warmSeconds ?? warmSecondsOf(entrant, scenario));
    trials.set(entrant.showing, trial);
  }
  if (trials.size === 0) return undefined;
  const primitive = PRIMITIVES[scenario];
  const bare: number[] = [];
  const rounds = Math.ceil(seconds / LONGEST_TURN_SECONDS);
  const order = [...trials.values()];
  // The first to be warmed has stood idle for minutes by now.
  for (const trial of order) await trial.warmUp(seconds / rounds);
  for (let round = 0; round < rounds; round++) {
    if (primitive) bare.push(barePerCpuSecond(primitive, seconds / rounds / 2));
    for (const trial of order) await trial.takeTurn(seconds / rounds);
    // What a server does after its turn should not always fall on the same neighbour.
    order.reverse();
  }
  for (const [showing, trial] of trials) showing.scenarios[scenario] = await trial.finish();
  // A mean, as the servers' rates are.
  return primitive && bare.reduce((sum, rate) => sum + rate) / rounds;
}
