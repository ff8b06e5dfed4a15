import { existenceOf, invalid, uniqueName, type ChangeScope } from '#domain';
import { StateReader } from '../state/state-reader.js';
import type { PastReader } from './past-reader.js';

/** What a caller has narrowed a comparison or a rollback to. */
export interface Narrowing {
  readonly actor?: string;
  readonly objectId?: string;
}

async function requireKnown(
  { store, log }: PastReader,
  objectId: string,
  as: string,
): Promise<void> {
  if ((await store.events(log, { objectId, limit: 1 })).length > 0) return;
  throw invalid(`The ${as} '${objectId}' is not the id of anything that this tenant has had.`);
}

/** An application's principal is deleted and restored with it, so it is then compared with it. */
async function principalIdsOf(past: PastReader, id: string): Promise<string[]> {
  const state = new StateReader(past.store, past.log);
  const now = await state.object(id);
  if (now?.objectType !== 'application') return [];
  const wasLive = existenceOf(await past.object(id)) === 'live';
  if (wasLive === (existenceOf(now) === 'live')) return [];
  if (!wasLive) return [(await state.claimant(uniqueName.principal(now.appId))) ?? []].flat();
  const principals = await state.principalsOf(now.appId);
  const ids = principals.map((principal) => principal.id);
  return (await past.findAll(ids, 'servicePrincipal')).map((principal) => principal.id);
}

/** Refuses an id that the log has never seen, which would otherwise look as if nothing had changed. */
export async function changeScopeOf(
  past: PastReader,
  { actor, objectId }: Narrowing,
): Promise<ChangeScope> {
  if (actor !== undefined && !/^(operator|system)\b/.test(actor)) {
    await requireKnown(past, actor, 'actor');
  }
  if (objectId === undefined) return { actor };
  await requireKnown(past, objectId, 'objectId');
  return { actor, objectIds: [objectId, ...(await principalIdsOf(past, objectId))] };
}
