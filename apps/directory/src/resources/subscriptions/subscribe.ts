import { randomUUID } from 'node:crypto';
import { expiryOf } from '#delivery';
import {
  checkExpiration,
  checkSubscriptionQuota,
  hasExpired,
  readChangeTypes,
  readWatched,
  WATCHABLE,
  type ChangeSubscription,
  type Payloads,
  type Receiver,
  type Watched,
} from '#domain';
import type { Changes, Creation, SUBSCRIPTION_PROPERTIES } from '#schema';
import { generateSecret, receiverOf, sealReceiver } from '#secrets';
import type { Call } from '../../graph/call.js';
import { idOf } from '../../graph/object-lookup.js';
import { shakeHands } from './handshake.js';
import { ownerOf, subscriptionsOf } from './own-subscriptions.js';
import { CreateSubscription, UpdateSubscription } from './subscription.commands.js';

function displayNameOf(resource: string, url: string): string {
  return `${resource} at ${new URL(url).origin}`;
}

/** A user's name would be left in the log after their purge, so only an id is kept. */
async function resolve(call: Call, given: string): Promise<{ resource: string; watched: Watched }> {
  const watched = readWatched(given);
  const { type, id: value } = watched;
  call.demand([WATCHABLE[type].read]);
  if (value === undefined) return { resource: given, watched };
  const { id } = await call.state.require(
    await idOf(call, call.resources.of(type), { value }),
    type,
  );
  const resource = given.replace(/(\w\/)[^/]+/, `$1${id}`);
  return { resource, watched: { ...watched, id } };
}

async function expiriesAmong(
  { services, tenantId }: Call,
  held: readonly ChangeSubscription[],
): Promise<Map<string, Payloads['SubscriptionEnded']>> {
  const { store: directory, delivery, clock } = services;
  const expiries = new Map<string, Payloads['SubscriptionEnded']>();
  for (const each of held.filter((subscription) => hasExpired(subscription, clock.now()))) {
    expiries.set(each.id, await expiryOf({ directory, delivery }, tenantId, each));
  }
  return expiries;
}

/** Everything else is checked before the handshakes, so that a refused request calls nobody. */
export async function subscribe(
  call: Call,
  body: Creation<typeof SUBSCRIPTION_PROPERTIES>,
): Promise<[ChangeSubscription, Receiver]> {
  const { tenantId } = call;
  const { store, outbound, keyring, clock } = call.services;
  const { notificationUrl, expirationDateTime } = body;
  const { resource, watched } = await resolve(call, body.resource);
  const changeTypes = readChangeTypes(body.changeType, watched.type);
  const owner = await ownerOf(call);
  checkExpiration(expirationDateTime, clock.now());
  const held = await subscriptionsOf(store, tenantId);
  checkSubscriptionQuota(held, owner, clock.now());

  const receiver: Receiver = {
    notificationUrl,
    lifecycleNotificationUrl: body.lifecycleNotificationUrl ?? undefined,
    clientState: body.clientState ?? undefined,
    signingSecret: generateSecret(),
  };
  for (const property of ['notificationUrl', 'lifecycleNotificationUrl'] as const) {
    const url = receiver[property];
    if (url) await shakeHands(outbound, tenantId, property, url);
  }
  const id = call.idOfNewObject(randomUUID());
  const created = await call.execute(CreateSubscription, {
    ...{ id, resource, watched, changeTypes, expirationDateTime, owner },
    expiries: await expiriesAmong(call, held),
    displayName: displayNameOf(resource, notificationUrl),
    sealedReceiver: sealReceiver(keyring, tenantId, id, receiver),
  });
  return [created, receiver];
}

/** Renews a subscription, moves it to another URL or, with no changes, reauthorizes it. */
export async function resubscribe(
  call: Call,
  held: ChangeSubscription,
  { expirationDateTime, notificationUrl }: Changes<typeof SUBSCRIPTION_PROPERTIES>,
): Promise<ChangeSubscription> {
  const { tenantId } = call;
  const { outbound, keyring, clock } = call.services;
  call.demand([WATCHABLE[held.watched.type].read]);
  if (expirationDateTime) checkExpiration(expirationDateTime, clock.now());
  const renewal = { id: held.id, ...(expirationDateTime && { expirationDateTime }) };
  const receiver = receiverOf(keyring, tenantId, held);
  if (!notificationUrl || notificationUrl === receiver.notificationUrl) {
    return call.execute(UpdateSubscription, renewal);
  }
  await shakeHands(outbound, tenantId, 'notificationUrl', notificationUrl);
  return call.execute(UpdateSubscription, {
    ...renewal,
    displayName: displayNameOf(held.resource, notificationUrl),
    sealedReceiver: sealReceiver(keyring, tenantId, held.id, { ...receiver, notificationUrl }),
  });
}
