import { hasEffect, type DirectoryObject, type ObjectType } from '#domain';
import type { Call } from '../../graph/call.js';

/** What an audit entry says of an object that it mentions. */
export interface Named {
  readonly type: ObjectType;
  readonly displayName: string | null;
  readonly userPrincipalName?: string;
  readonly appId?: string;
  readonly roleTemplateId?: string;
}

export type Names = ReadonlyMap<string, Named>;

function namedOf(object: DirectoryObject): [string, Named] {
  const { displayName, userPrincipalName, appId, roleTemplateId } = object as Partial<Named>;
  const name = object.objectType === 'domain' ? object.id : (displayName ?? null);
  const type = object.objectType;
  return [object.id, { type, displayName: name, userPrincipalName, appId, roleTemplateId }];
}

/** An object that is gone has the name that it was made with, unless a purge has erased that. */
async function formerName({ services, tenantId }: Call, id: string): Promise<Named | undefined> {
  const [first] = await services.store.events(tenantId, { objectId: id, limit: 1 });
  if (!first || !hasEffect(first, 'create')) return undefined;
  return namedOf({ ...first.data, id, objectType: first.objecttype } as DirectoryObject)[1];
}

/** Events hold ids only, so the names are looked up now. */
export async function namesOf(call: Call, ids: readonly string[]): Promise<Names> {
  const names = new Map(await call.state.pickFrom(ids, namedOf));
  for (const id of new Set(ids)) {
    if (names.has(id)) continue;
    await call.budget.pause();
    const former = await formerName(call, id);
    if (former) names.set(id, former);
  }
  return names;
}
