import { invalid, KEPT, Refusal, sameFacetValue, type Restorable, type Reversal } from '#domain';
import type { UnitOfWork } from '../../core/commits/unit-of-work.js';
import { permissionsFor } from './needs.js';
import { presentValue } from './present-value.js';
import { requireLive, stored, type Step, type Undoing } from './step.js';
import { makeAgain, remove, restore } from './undo-existence.js';
import { undoAssignment, undoConsent, undoLink } from './undo-links.js';
import { setProperties, swapNames } from './undo-properties.js';

/** Why a reversal was not made. */
export interface Obstacle {
  readonly code: string;
  readonly reason: string;
}

const MEANWHILE = 'It was changed while the rollback ran.';

async function hasValue(work: UnitOfWork, reversal: Reversal, value: unknown): Promise<boolean> {
  return sameFacetValue(reversal, await presentValue(work.tenant, reversal), value);
}

/** Leaves out what an earlier step has brought about, and refuses what the plan has not seen. */
async function stillToMake(work: UnitOfWork, step: Step): Promise<Reversal[]> {
  const open: Reversal[] = [];
  for (const reversal of step) {
    const needed = permissionsFor(reversal);
    if (needed.length === 0) throw invalid(KEPT.unknown);
    if (await hasValue(work, reversal, reversal.after)) continue;
    const lacking = needed.find(
      (anyOf) => !anyOf.some((each) => work.caller.permissions.has(each)),
    );
    if (lacking) throw new Refusal('forbidden', `This needs the permission ${lacking[0]}.`);
    // Deleting a manager who was made since has cleared the place already.
    const isVacated = reversal.kind === 'link' && (await hasValue(work, reversal, undefined));
    if (!isVacated && !(await hasValue(work, reversal, reversal.before))) throw invalid(MEANWHILE);
    open.push(reversal);
  }
  return open;
}

async function make(undoing: Undoing, reversals: readonly Reversal[]): Promise<void> {
  const { work } = undoing;
  const [first] = reversals;
  if (!first) return;
  const { id } = first.subject;
  if (first.kind === 'link') return undoLink(work, first);
  if (first.kind === 'assignment') return undoAssignment(work, first);
  if (first.kind === 'consent') return undoConsent(work, first);
  if (first.removed) return makeAgain(work, first.removed);
  if (reversals.some(({ subject }) => subject.id !== id)) return swapNames(work, reversals);

  const object = await stored(work, id);
  if (first.kind !== 'existence') {
    requireLive(object);
    return setProperties(undoing, object, reversals);
  }
  if (first.after !== 'live') return remove(work, object);
  // It is put right while it is still deleted, so it is never live with what it has had since.
  if (reversals.length > 1) await setProperties(undoing, object, reversals.slice(1));
  await restore(work, (await stored(work, id)) as Restorable);
}

/** Makes all of a step's reversals, or none of them and says why. */
export async function takeStep(undoing: Undoing, step: Step): Promise<Obstacle | undefined> {
  const { work } = undoing;
  try {
    await work.attempt(async () => {
      const open = await stillToMake(work, step);
      await make(undoing, open);
      // A decider may pass over a value, or store another, and the answer must not call that done.
      for (const reversal of open) {
        if (await hasValue(work, reversal, reversal.after)) continue;
        throw invalid("Today's rules do not allow the earlier value.");
      }
    });
    return undefined;
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    if (error.message === MEANWHILE) return { code: 'changedMeanwhile', reason: MEANWHILE };
    return { code: error.kind === 'forbidden' ? 'forbidden' : 'refused', reason: error.message };
  }
}
