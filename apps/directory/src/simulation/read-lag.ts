import {
  fold,
  noSuchApplication,
  notFound,
  parseDuration,
  uniqueName,
  type DirectoryObject,
} from '#domain';
import { reference } from '#schema';
import type { Simulated } from '../core/callers/caller.js';
import type { Call } from '../graph/call.js';
import { idIfAny } from '../graph/object-lookup.js';
import type { GraphRoute } from '../graph/route.js';
import { propertyIn, resourceAt } from './request-parts.js';

const ADDRESSES = ['@odata.id', 'members@odata.bind', 'owners@odata.bind'];
const IDS = ['principalId', 'resourceId', 'clientId'];
/** No valid request binds more. */
const MOST_BOUND = 20;

/** What a tenant starts with stands for what has long been in a real one, so it is never new. */
export function isNew(
  { createdDateTime }: Pick<DirectoryObject, 'createdDateTime'>,
  { simulation, tenantCreatedDateTime }: Pick<Simulated, 'simulation' | 'tenantCreatedDateTime'>,
  now: number,
): boolean {
  const lagMs = parseDuration(simulation.readLag ?? '0') ?? 0;
  const isWithinLag = lagMs > 0 && now < Date.parse(createdDateTime) + lagMs;
  return isWithinLag && createdDateTime !== tenantCreatedDateTime;
}

/** The ids that a body refers to. What is malformed is left for the route to refuse. */
export function idsNamedIn(body: unknown): string[] {
  const addresses = ADDRESSES.flatMap((name) =>
    [propertyIn(body, name)].flat().slice(0, MOST_BOUND),
  );
  const addressed = addresses.flatMap((address) => {
    try {
      return address === undefined ? [] : reference.read(address, '');
    } catch {
      return [];
    }
  });
  const ids = IDS.map((name) => propertyIn(body, name)).filter((id) => typeof id === 'string');
  return [...addressed, ...ids];
}

/** Maps the id of each object that the call names to the name that the call has for it. */
async function namedBy(call: Call, { path, body }: GraphRoute): Promise<Map<string, string>> {
  const keys = [...path.matchAll(/\{(\w+)\}/g)].map(([, name]) => call.key(name).value);
  const names = [...keys, ...(body ? idsNamedIn(call.body) : [])];
  const resource = resourceAt(path, call.resources);
  const named = new Map<string, string>();
  if (resource && path.startsWith(`${resource.collection}/{id}`)) {
    const id = await idIfAny(call, resource);
    if (id) named.set(id, call.key().value);
  }
  for (const name of names) named.set(fold(name), name);
  return named;
}

/** What the call is told by a replica that has not heard of new objects, if it names one. */
export async function lagRefusal(
  call: Call,
  route: GraphRoute,
  simulated: Simulated,
): Promise<Error | undefined> {
  const now = call.services.clock.now();
  const appId = route.path === 'servicePrincipals' && route.body && propertyIn(call.body, 'appId');
  if (typeof appId === 'string') {
    const application = await call.state.findByName(uniqueName.application(appId), 'application');
    if (application && isNew(application, simulated, now)) return noSuchApplication(appId);
  }
  const named = await namedBy(call, route);
  const unheardOf = await call.state.pickFrom([...named.keys()], (object) =>
    isNew(object, simulated, now) ? object.id : undefined,
  );
  const [, first] = [...named].find(([id]) => unheardOf.includes(id)) ?? [];
  return first === undefined ? undefined : notFound(first);
}
