import { createHash } from 'node:crypto';
import { KEPT, shownValuesOf, type Reversal } from '#domain';
import { giveWay } from '#limiter';
import type { RollbackResponse } from '#schema';
import { differenceViews, type Wording } from '../../core/past/difference-views.js';
import type { LogSource } from '../../core/past/log-events.js';
import type { Outcome } from './rehearsal.js';
import type { Obstacle } from './take-step.js';

/** Returns a digest of a plan's changes. No secret goes into it, so none can be guessed from it. */
export async function digestOf({ log }: LogSource, { taken }: Outcome): Promise<string> {
  const hash = createHash('sha256');
  for (const reversal of taken.flat()) {
    await giveWay(log);
    hash.update(JSON.stringify([reversal.subject.id, reversal.key, shownValuesOf(reversal)]));
  }
  return hash.digest('base64url').slice(0, 22);
}

export async function outcomeViews(
  wording: Wording,
  { taken, refused }: Outcome,
  kept: readonly Reversal[],
): Promise<Pick<RollbackResponse, 'changes' | 'skipped'>> {
  const obstacleOf = (reversal: Reversal, nameOf: (id: string) => string): Obstacle => {
    const { kept: code = 'unknown', overriddenBy = '' } = reversal;
    const reason =
      code === 'changedSince' ? `It was changed since by ${nameOf(overriddenBy)}.` : KEPT[code];
    return refused.get(reversal) ?? { code, reason };
  };
  return {
    changes: await differenceViews(wording, taken.flat(), ({ isFinal }) => ({
      isFinal: isFinal ?? false,
    })),
    skipped: await differenceViews(wording, [...refused.keys(), ...kept], obstacleOf),
  };
}
