import type { Reversal } from '#domain';
import { giveWay } from '#limiter';
import type { Step, Undoing } from './step.js';
import { takeStep, type Obstacle } from './take-step.js';

/** A step may wait for one that comes after it, but a chain of them is followed only this far. */
const MOST_ROUNDS = 20;

export interface Outcome {
  /** In the order in which they were taken. */
  readonly taken: Step[];
  readonly refused: Map<Reversal, Obstacle>;
}

/**
 * Takes the steps on a draft that is never committed, to learn which of them the rules and the
 * caller's privileges allow, and in which order. A refused step is tried again once others have been
 * taken, and in the end one reversal at a time, so that a name that is taken holds up nothing else.
 */
export async function rehearse(undoing: Undoing, steps: readonly Step[]): Promise<Outcome> {
  const taken: Step[] = [];
  let obstacles = new Map<Step, Obstacle>();
  let open = steps;
  for (let round = 1; open.length > 0 && round <= MOST_ROUNDS; round++) {
    obstacles = new Map();
    for (const step of open) {
      await giveWay(undoing.work.tenantId);
      const obstacle = await takeStep(undoing, step);
      if (obstacle) obstacles.set(step, obstacle);
      else taken.push(step);
    }
    const isStuck = obstacles.size === open.length;
    if (isStuck && open.every(({ length }) => length === 1)) break;
    open = [...obstacles.keys()];
    if (isStuck || round === MOST_ROUNDS / 2) open = open.flat().map((reversal) => [reversal]);
  }
  const refused = [...obstacles].flatMap(([step, why]) => step.map((each) => [each, why] as const));
  return { taken, refused: new Map(refused) };
}
