import {
  definitionOf,
  hasEffect,
  type ChangeSubscription,
  type ChangeType,
  type DirectoryEvent,
  type EventType,
} from '#domain';
import type { Work } from '#storage';

export type LifecycleEvent = 'reauthorizationRequired' | 'subscriptionRemoved' | 'missed';

export interface ChangeNotice {
  readonly changeType: Exclude<ChangeType, 'created'>;
  readonly id: string;
  readonly member?: { readonly id: string; readonly removed: boolean };
}

/** What one request tells a receiver. It is the payload of a pending entry. */
export type Notice = ChangeNotice | { readonly lifecycleEvent: LifecycleEvent };

/** These change nothing that the right to read the object shows. */
const UNSEEN: readonly EventType[] = [
  'AuthenticationMethodAdded',
  'AuthenticationMethodUsed',
  'AuthenticationMethodRemoved',
  'ConsentConfirmed',
  'PurgeBegun',
];

const GOING_LIVE: readonly EventType[] = [
  'ServicePrincipalCreated',
  'ServicePrincipalEnabled',
  'ServicePrincipalRestored',
];

/**
 * Of the notices that have one name, only the newest is sent. Each member has a name of its own, so
 * that no list of members grows while a receiver is down.
 */
export function workFor(notice: Notice): Work {
  if ('lifecycleEvent' in notice) return { objectId: notice.lifecycleEvent, payload: notice };
  const part = notice.changeType === 'live' ? 'live' : notice.member?.id;
  return { objectId: part ? `${notice.id}/${part}` : notice.id, payload: notice };
}

function isWatched({ watched }: ChangeSubscription, event: DirectoryEvent): boolean {
  return event.objecttype === watched.type && (watched.id ?? event.subject) === event.subject;
}

function noticeOf(event: DirectoryEvent, onlyMembers: boolean): ChangeNotice | undefined {
  const id = event.subject;
  if (event.type === 'MemberAdded' || event.type === 'MemberRemoved') {
    const member = { id: event.data.id, removed: event.type === 'MemberRemoved' };
    return { changeType: 'updated', id, member };
  }
  if (hasEffect(event, 'purge')) return { changeType: 'deleted', id };
  if (UNSEEN.includes(event.type)) return undefined;
  const isOfInterest = !onlyMembers || hasEffect(event, 'softDelete', 'restore');
  return isOfInterest ? { changeType: 'updated', id } : undefined;
}

/** As in Graph, a creation and a move to the deleted items are `updated`, and a purge is `deleted`. */
export function noticesOf(
  subscription: ChangeSubscription,
  events: readonly DirectoryEvent[],
): ChangeNotice[] {
  return events
    .filter((event) => isWatched(subscription, event))
    .flatMap((event) => noticeOf(event, subscription.watched.members ?? false) ?? [])
    .filter(({ changeType }) => subscription.changeTypes.includes(changeType));
}

/** The service principals whose going live the subscriber is to be told of, once SYNC is done. */
export function principalsGoingLive(
  subscription: ChangeSubscription,
  events: readonly DirectoryEvent[],
): string[] {
  if (!subscription.changeTypes.includes('live')) return [];
  return events
    .filter((event) => isWatched(subscription, event) && GOING_LIVE.includes(event.type))
    .map(({ subject }) => subject);
}

/** Any revocation may reach the owner, through a group for one. An update may make a user a guest. */
export function mayCostRights(
  { owner }: ChangeSubscription,
  events: readonly DirectoryEvent[],
): boolean {
  if (owner.kind === 'operator') return false;
  return events.some((event) => event.subject === owner.id || definitionOf(event).revokes);
}
