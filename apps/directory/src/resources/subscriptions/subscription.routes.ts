import {
  SUBSCRIBING_PERMISSIONS as permissions,
  type ChangeSubscription,
  type Receiver,
} from '#domain';
import {
  readCreation,
  schemaOf,
  shownWhole,
  showWhole,
  SUBSCRIPTION_PROPERTIES as PROPERTIES,
  type SubscriptionResponse,
} from '#schema';
import { receiverOf } from '#secrets';
import type { Call } from '../../graph/call.js';
import { typedRoute, type GraphRoute } from '../../graph/route.js';
import { readUpdate } from '../../graph/sent-back.js';
import { shortListRoutes } from '../../graph/short-list.js';
import { ownSubscription, ownSubscriptions, removableSubscription } from './own-subscriptions.js';
import { resubscribe, subscribe } from './subscribe.js';
import { RemoveSubscription } from './subscription.commands.js';

const PATH = 'subscriptions';
const RESPONSE = shownWhole(PROPERTIES);

function showWith(held: ChangeSubscription, receiver: Partial<Receiver>): SubscriptionResponse {
  const { owner, changeTypes } = held;
  return showWhole(PROPERTIES, {
    ...held,
    ...receiver,
    changeType: changeTypes.join(),
    ...(owner.kind !== 'operator' && { applicationId: owner.appId, creatorId: owner.id }),
  });
}

/** Only the answer to a creation has the `clientState` and the signing secret. */
function show({ services, tenantId }: Call, held: ChangeSubscription): SubscriptionResponse {
  const receiver = receiverOf(services.keyring, tenantId, held);
  const { notificationUrl, lifecycleNotificationUrl } = receiver;
  return showWith(held, { notificationUrl, lifecycleNotificationUrl });
}

async function create(call: Call): Promise<SubscriptionResponse> {
  const [created, receiver] = await subscribe(call, readCreation(PROPERTIES, call.body));
  call.responseHeaders.location = call.link(`${PATH}/${created.id}`);
  return call.inContext(`${PATH}/$entity`, showWith(created, receiver));
}

async function update(call: Call): Promise<SubscriptionResponse> {
  const held = await ownSubscription(call);
  // A client may send back all that the creation answered, with its secrets.
  const whole = showWith(held, receiverOf(call.services.keyring, call.tenantId, held));
  const { clientState, signingSecret } = (call.body ?? {}) as Partial<SubscriptionResponse>;
  const changes = await readUpdate(PROPERTIES, call.body, () =>
    Promise.resolve({
      ...whole,
      ...(clientState === null && { clientState }),
      ...(signingSecret === null && { signingSecret }),
    }),
  );
  return call.inContext(`${PATH}/$entity`, show(call, await resubscribe(call, held, changes)));
}

export const SUBSCRIPTION_ROUTES: GraphRoute[] = [
  ...shortListRoutes({
    path: PATH,
    permissions,
    key: 'id',
    what: "the caller's subscriptions",
    graphType: 'subscription',
    item: RESPONSE,
    read: async (call) => ({
      context: PATH,
      items: (await ownSubscriptions(call)).map((each) => show(call, each)),
    }),
  }),
  typedRoute({
    method: 'POST',
    path: PATH,
    permissions,
    summary: 'Subscribe to changes of what the caller may read',
    status: 201,
    body: schemaOf(PROPERTIES, 'create'),
    response: RESPONSE,
    handle: create,
  }),
  typedRoute({
    method: 'PATCH',
    path: `${PATH}/{id}`,
    permissions,
    summary: 'Renew a subscription, or move it to another URL',
    body: schemaOf(PROPERTIES, 'update'),
    response: RESPONSE,
    handle: update,
  }),
  {
    method: 'POST',
    path: `${PATH}/{id}/reauthorize`,
    permissions,
    summary: 'Confirm a subscription, without renewing it',
    status: 204,
    handle: async (call) => void (await resubscribe(call, await ownSubscription(call), {})),
  },
  {
    method: 'DELETE',
    path: `${PATH}/{id}`,
    permissions,
    summary: 'End a subscription',
    status: 204,
    handle: async (call) =>
      call.execute(RemoveSubscription, (await removableSubscription(call)).id),
  },
];
