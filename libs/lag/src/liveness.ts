import { globalRealmsOf, isBuiltIn, live, SYSTEM_LOG, type Registered } from '#domain';
import { rowKey } from '#projections';
import { ownCheckpoint, type LagSources } from './lag.js';

/** Says whether SYNC has applied every event of one object. */
export async function isApplied(
  { directory, sync }: LagSources,
  log: string,
  objectId: string,
): Promise<boolean> {
  // In this order, so that an event on its way from the log to the inbox is seen in one of them.
  const stored = await sync.checkpoint(log);
  const head = await directory.head(log);
  const checkpoint = head && ownCheckpoint(head, stored);
  if (!checkpoint) return false;
  const unreceived = await directory.events(log, {
    after: checkpoint.received,
    objectId,
    limit: 1,
  });
  return unreceived.length === 0 && !(await sync.lastInInbox(log, objectId));
}

/**
 * Says whether SYNC has projected the claims on these objects' realms. The claims are in the
 * system log, which SYNC follows separately from the tenant's.
 */
export async function hasRealms(
  { directory, sync }: LagSources,
  objects: readonly Registered[],
): Promise<boolean> {
  const wanted = new Set(objects.filter((object) => !isBuiltIn(object)).flatMap(globalRealmsOf));
  const found = wanted.size > 0 ? await directory.objects(SYSTEM_LOG, [...wanted]) : [];
  const keys = found.filter((each) => live(each, 'holding')).map(({ id }) => rowKey.object(id));
  if (keys.length === 0) return true;
  const system = await sync.checkpoint(SYSTEM_LOG);
  const rows = system ? await sync.rows(SYSTEM_LOG, system.generation, keys) : [];
  return rows.length === keys.length;
}
