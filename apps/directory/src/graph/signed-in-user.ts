import { ApiError } from '#platform';
import type { Caller } from '../core/callers/caller.js';
import type { Relationship } from '../core/callers/delegation.js';
import type { Call } from './call.js';
import { idIfAny } from './object-lookup.js';
import type { GraphRoute } from './route.js';

const ME = /^\/*me(?=\/|$)/i;

/** `me` is another way to write `users/{id}`, so every route of a user is also one of `me`. */
export function withMeResolved(path: string, { kind, actor }: Caller): string {
  if (!ME.test(path)) return path;
  if (kind === 'user') return path.replace(ME, `users/${actor}`);
  throw new ApiError(400, 'BadRequest', "The segment 'me' needs a signed-in user's token.");
}

/** Lets the owners of the object at `{id}` call these routes without a directory role. */
export function openToOwners(...routes: readonly GraphRoute[]): GraphRoute[] {
  return routes.map((route) => ({ ...route, forUsers: { ...route.forUsers, owner: true } }));
}

/** Keeps these routes from members who have no directory role. */
export function closedToMembers(...routes: readonly GraphRoute[]): GraphRoute[] {
  return routes.map((route) => ({ ...route, forUsers: { ...route.forUsers, needsRole: true } }));
}

/** What a delegated call's user is to the object at `{id}`, if the route takes that into account. */
export async function relationshipOf(
  call: Call,
  { path, forUsers }: GraphRoute,
): Promise<Relationship | undefined> {
  if (!forUsers?.self && !forUsers?.owner) return undefined;
  const resource = call.resources.all.find((each) => path.startsWith(`${each.collection}/{id}`));
  if (!resource) throw new Error(`${path} names no object that a user could be or own.`);
  // The caller is not authorised yet, so it must not learn whether the key names anything.
  const id = await idIfAny(call, resource);
  if (!id) return undefined;
  const { actor } = call.caller;
  if (resource.type === 'user') return id === actor ? 'self' : undefined;
  const isOwner = await call.state.isLinked({ relation: 'owner', from: id, to: actor });
  return isOwner ? 'owner' : undefined;
}
