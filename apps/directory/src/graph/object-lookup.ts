import { fold, invalid, isGuid, notFound, Refusal, type ObjectOf, type ObjectType } from '#domain';
import { properName } from '#schema';
import type { Call } from './call.js';
import type { Key } from './key.js';
import type { ResourceNames } from './resource.js';

/** The id that a key stands for. Whether that object exists is for the caller to find out. */
export async function idOf(
  call: Call,
  resource: ResourceNames,
  { property, value }: Key = call.key(),
): Promise<string> {
  const named = property ?? (isGuid(value) ? 'id' : (resource.naturalKey ?? 'id'));
  if (named.toLowerCase() === 'id') return fold(value);
  const keys = resource.keys ?? {};
  const uniqueName = keys[properName(keys, named) ?? ''];
  if (!uniqueName) throw invalid(`'${named}' is not a key of ${resource.collection}.`);
  const id = await call.state.claimant(uniqueName(value));
  if (!id) throw notFound(value);
  return id;
}

/** Like `idOf`, for a step that comes before the route and leaves it to refuse a bad key. */
export async function idIfAny(call: Call, resource: ResourceNames): Promise<string | undefined> {
  try {
    return await idOf(call, resource);
  } catch (error) {
    if (error instanceof Refusal) return undefined;
    throw error;
  }
}

/** The live object that the route's `{id}` names. */
export async function objectAt<Type extends ObjectType>(
  call: Call,
  resource: ResourceNames<Type>,
): Promise<ObjectOf<Type>> {
  const object = await call.state.find(await idOf(call, resource), resource.type);
  if (!object) throw notFound(call.key().value);
  return object;
}
