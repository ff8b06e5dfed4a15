import type { Cursor } from '#storage';
import type { Run } from './run.js';
import { isManaged, subjectsOf, type Subject } from './subjects.js';

/** Where a walk over all that a job manages has got to. It holds only ids. */
export interface Place {
  /** The last stage lists the linked objects that are deleted or purged. */
  readonly stage: 'user' | 'group' | 'gone';
  readonly after?: Cursor;
}

export interface Listed {
  readonly subjects: readonly Subject[];
  readonly next?: Place;
}

export const FIRST_PLACE: Place = { stage: 'user' };

async function listGone(run: Run, after: Cursor | undefined, limit: number): Promise<Listed> {
  const ids = await run.links.idsAfter(after?.id ?? '', limit);
  const objects = ids.length > 0 ? await run.store.objects(run.tenantId, ids) : [];
  const present = new Set(
    objects.flatMap(({ id, deletedDateTime }) => (deletedDateTime ? [] : id)),
  );
  const subjects = await subjectsOf(
    run,
    ids.filter((id) => !present.has(id)),
  );
  const id = ids[limit - 1];
  return { subjects, next: id ? { stage: 'gone', after: { value: null, id } } : undefined };
}

async function listLive(
  run: Run,
  type: Subject['type'],
  place: Place,
  limit: number,
): Promise<Listed> {
  const page = await run.store.query(run.tenantId, { types: [type], after: place.after, limit });
  const subjects = await subjectsOf(
    run,
    page.objects.map(({ id }) => id),
  );
  const following: Place = { stage: type === 'user' ? 'group' : 'gone' };
  return { subjects, next: page.next ? { stage: type, after: page.next } : following };
}

/** Looks at up to `limit` objects, and returns those that are in scope or linked. */
export async function listManaged(run: Run, place: Place, limit: number): Promise<Listed> {
  const { subjects, next } = await (place.stage === 'gone'
    ? listGone(run, place.after, limit)
    : listLive(run, place.stage, place, limit));
  return { subjects: subjects.filter((each) => isManaged(run, each)), next };
}
