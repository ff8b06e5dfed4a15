import {
  existenceOf,
  invalid,
  OPERATOR,
  operatorNameOf,
  SYSTEM_LOG,
  uniqueName,
  type ChangeScope,
} from '#domain';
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

async function requireKnownActor(past: PastReader, actor: string): Promise<void> {
  if (actor === OPERATOR || actor === 'system') return;
  const name = operatorNameOf(actor);
  if (name === undefined) return requireKnown(past, actor, 'actor');
  if (await new StateReader(past.store, SYSTEM_LOG).find(actor, 'operatorToken')) return;
  throw invalid(`The actor '${actor}' is not known: no operator token has had that name.`);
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
  if (actor !== undefined) await requireKnownActor(past, actor);
  if (objectId === undefined) return { actor };
  await requireKnown(past, objectId, 'objectId');
  return { actor, objectIds: [objectId, ...(await principalIdsOf(past, objectId))] };
}
