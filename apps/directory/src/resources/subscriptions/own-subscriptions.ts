import {
  CONSOLE_APP_ID,
  fold,
  forbidden,
  hasExpired,
  isSameOwner,
  notFound,
  operatorNameOf,
  PERMISSIONS,
  type ChangeSubscription,
  type SubscriptionOwner,
} from '#domain';
import type { DirectoryStore } from '#storage';
import { allObjects } from '../../core/state/all-objects.js';
import type { Call } from '../../graph/call.js';

/** Every stored subscription of a tenant, of which the quota allows only a few hundred. */
export function subscriptionsOf(
  store: DirectoryStore,
  tenantId: string,
): Promise<ChangeSubscription[]> {
  return allObjects(store, tenantId, { types: ['subscription'] });
}

export async function ownerOf({ caller, state }: Call): Promise<SubscriptionOwner> {
  const { kind, actor: id, delegation, wayIn } = caller;
  if (kind === 'operator') return operatorNameOf(id) ? { kind, tokenId: id } : { kind };
  if (kind === 'application') {
    return { kind, id, appId: (await state.require(id, 'servicePrincipal')).appId };
  }
  const [appId] = wayIn?.appIds ?? [];
  if (delegation && appId) {
    const { sessionStamp } = await state.require(id, 'user');
    return { kind: 'delegated', id, appId, sessionStamp };
  }
  if (appId === CONSOLE_APP_ID) return { kind: 'console', id, appId };
  throw forbidden();
}

/** Keeps the caller's own, unless they have ended. The operator sees everyone's. */
async function visibleAmong(
  call: Call,
  subscriptions: readonly ChangeSubscription[],
): Promise<ChangeSubscription[]> {
  const owner = await ownerOf(call);
  const now = call.services.clock.now();
  return subscriptions.filter(
    (each) =>
      !hasExpired(each, now) && (owner.kind === 'operator' || isSameOwner(each.owner, owner)),
  );
}

/** The oldest comes first. */
export async function ownSubscriptions(call: Call): Promise<ChangeSubscription[]> {
  const own = await visibleAmong(call, await subscriptionsOf(call.services.store, call.tenantId));
  const order = ({ createdDateTime, id }: ChangeSubscription): string => createdDateTime + id;
  return own.sort((a, b) => (order(a) < order(b) ? -1 : 1));
}

/** The one at the route's `{id}`. Whoever holds every permission may end anyone's. */
export async function removableSubscription(call: Call): Promise<ChangeSubscription> {
  const holdsAll = PERMISSIONS.every((permission) => call.caller.permissions.has(permission));
  return holdsAll
    ? call.state.require(fold(call.key().value), 'subscription')
    : ownSubscription(call);
}

/** The caller's own at the route's `{id}`. */
export async function ownSubscription(call: Call): Promise<ChangeSubscription> {
  const { value } = call.key();
  const [own] = await visibleAmong(call, await call.state.findAll([fold(value)], 'subscription'));
  if (!own) throw notFound(value);
  return own;
}
