import { resourceOf, route, SUBSCRIPTIONS_PATH, USUAL_CHANGE_TYPE, WATCHED_KINDS } from '#client';
import { readChangeTypes, readWatched, usualExpiration } from '#domain';
import type { SubscriptionResponse } from '#schema';
import type { Given } from './format.js';
import { attempt } from './read-entry.js';
import type { TenantPlan } from './tenant-plan.js';
import type { Wanted, WantedTenant } from './wanted.js';

/** A run renews only what has less than this left, so a second run has nothing to do. */
const RENEW_WITHIN_MS = 14 * 86_400_000;

function planUpkeep(
  plan: TenantPlan,
  what: string,
  held: SubscriptionResponse,
  { given, place }: Wanted<Given<'subscription'>>,
  changeTypes: readonly string[],
): void {
  const { lifecycleNotificationUrl: url = held.lifecycleNotificationUrl } = given;
  const heldTypes = held.changeType?.split(',').sort().join();
  const differing = [
    given.changeType && changeTypes.toSorted().join() !== heldTypes ? 'changeType' : [],
    url !== held.lifecycleNotificationUrl ? 'lifecycleNotificationUrl' : [],
  ];
  for (const property of differing.flat()) {
    place.at(property).problem(`The ${what} exists, and ${property} can be set only on creation.`);
  }
  if (Date.parse(held.expirationDateTime ?? '') - Date.now() > RENEW_WITHIN_MS) return;
  plan.step('subscriptions', 'update', `${what}: expirationDateTime`, place, async (graph) => {
    const expirationDateTime = usualExpiration(Date.now());
    await graph.patch(SUBSCRIPTIONS_PATH + route`/${held.id}`, { expirationDateTime });
  });
}

/** A subscription is known by its resource and its URL, among those of whoever applies the file. */
export async function planSubscriptions(
  plan: TenantPlan,
  { subscriptions }: WantedTenant,
): Promise<void> {
  if (subscriptions.length === 0) return;
  const visible = (await plan.graph?.list<SubscriptionResponse>(SUBSCRIPTIONS_PATH)) ?? [];
  const own = visible.filter(({ creatorId }) => !plan.connection.isOperator || !creatorId);
  const seen = new Set<string>();
  for (const wanted of subscriptions) {
    const { given, place } = wanted;
    const { resource = '', notificationUrl = '', changeType = USUAL_CHANGE_TYPE } = given;
    const watched = await attempt(place.at('resource'), () => readWatched(resource));
    if (!watched) continue;
    const types = await attempt(place.at('changeType'), () =>
      readChangeTypes(changeType, watched.type),
    );
    const kinds = [WATCHED_KINDS[watched.type]];
    const object = watched.id ? await plan.resolve(kinds, watched.id, place.at('resource')) : null;
    if (!types || object === undefined) continue;

    const what = `subscription to ${resourceOf(watched)} at ${new URL(notificationUrl).origin}`;
    const known = resourceOf({ ...watched, id: object?.entry?.id ?? object?.name });
    const key = `${known} ${notificationUrl}`;
    if (seen.has(key)) place.problem(`The ${what} is declared already.`);
    seen.add(key);
    const held = own.find(
      (each) => `${resourceOf(readWatched(each.resource ?? ''))} ${each.notificationUrl}` === key,
    );
    if (held) {
      planUpkeep(plan, what, held, wanted, types);
      continue;
    }
    plan.step('subscriptions', 'create', what, place, async (graph) => {
      const { id, signingSecret } = await graph.post<SubscriptionResponse>(SUBSCRIPTIONS_PATH, {
        ...given,
        changeType,
        resource: resourceOf({ ...watched, id: object?.id }),
        expirationDateTime: usualExpiration(Date.now()),
      });
      return [{ kind: 'signing secret', of: what, id, secret: signingSecret ?? '' }];
    });
  }
}
