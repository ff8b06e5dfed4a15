import { FIRST_PLACE, hasMoved, listManaged, membersOf, type Place, type Run } from '#provisioning';
import type { Cursor, Query, Scan } from '#storage';
import { CYCLE, type ScanPage } from '../engine/kind.js';
import { changedWork, managedAmong, scannedWork } from './work.js';

const PAGE = 500;

/** Lists the linked objects that have left the scope. */
export const LEAVERS_SCAN: Scan = { name: 'leavers' };

/** Lists what has entered or left the scope below a group. */
export const membersScan = (id: string): Scan => ({ name: `members:${id}`, input: id });

/** Lists the users who have this manager. */
export const reportsScan = (id: string): Scan => ({ name: `reports:${id}`, input: id });

async function idsOf(run: Run, query: Omit<Query, 'limit'>): Promise<[string[], Cursor?]> {
  const { objects, next } = await run.store.query(run.tenantId, { ...query, limit: PAGE });
  return [objects.map(({ id }) => id), next];
}

export async function scanPage(
  run: Run,
  { name, input }: Scan,
  cursor: unknown,
): Promise<ScanPage> {
  if (name === CYCLE) {
    const { subjects, next } = await listManaged(run, (cursor as Place) ?? FIRST_PLACE, PAGE);
    return { work: subjects.map(scannedWork), next };
  }
  if (name === LEAVERS_SCAN.name) {
    const ids = await run.links.idsAfter((cursor as string | undefined) ?? '', PAGE);
    const moved = (await managedAmong(run, ids)).filter(hasMoved);
    return { work: moved.map(scannedWork), next: ids[PAGE - 1] };
  }
  const [id, after] = [input as string, (cursor ?? undefined) as Cursor | undefined];
  if (name === reportsScan(id).name) {
    const related = { relation: 'manager', select: 'from', id } as const;
    const [ids, next] = await idsOf(run, { types: ['user'], related, after });
    return {
      work: (await managedAmong(run, ids)).filter(({ link }) => link).map(changedWork),
      next,
    };
  }
  const [ids, next] = await idsOf(run, { types: ['user', 'group'], related: membersOf(id), after });
  return { work: (await managedAmong(run, ids)).filter(hasMoved).map(scannedWork), next };
}
