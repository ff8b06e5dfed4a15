import { invalid, type DirectoryObject, type Reversal } from '#domain';
import type { UnitOfWork } from '../../core/commits/unit-of-work.js';

/** Reversals that are made together or not at all. They have one subject, but for a swap of names. */
export type Step = readonly [Reversal, ...Reversal[]];

/** What the code that makes a reversal has to work with. */
export interface Undoing {
  readonly work: UnitOfWork;
  /** This deployment's origins, which no application may take as a name. */
  readonly ownOrigins: readonly string[];
}

/** An object that may be among the deleted items. `what` names it in the refusal. */
export async function stored(work: UnitOfWork, id: string, what = 'It'): Promise<DirectoryObject> {
  const object = await work.tenant.object(id);
  if (!object || object.purging) throw invalid(`${what} has been purged or removed.`);
  return object;
}

export function requireLive(object: DirectoryObject, what = 'It'): void {
  if (object.deletedDateTime) throw invalid(`${what} is among the deleted items.`);
}
