import { createHmac } from 'node:crypto';
import { WATCHABLE, type ChangeSubscription, type Receiver } from '#domain';
import type { OutboundRequest, OutboundResponse } from '#outbound';
import type { Outcome } from '../engine/kind.js';
import type { ChangeNotice, Notice } from './notices.js';

/** Nothing is read of an answer's body, but an error page must fit. */
const MOST_ANSWER_BYTES = 256 * 1024;

export interface Addressee {
  readonly tenantId: string;
  readonly subscription: ChangeSubscription;
  readonly receiver: Receiver;
}

function changeOf({ tenantId, subscription }: Addressee, notice: ChangeNotice): object {
  const { changeType, id, member } = notice;
  const { graphType } = WATCHABLE[subscription.watched.type];
  const resource = `${graphType}s/${id}`;
  const delta = member && { id: member.id, ...(member.removed && { '@removed': 'deleted' }) };
  const resourceData = {
    '@odata.type': `#Microsoft.Graph.${graphType}`,
    '@odata.id': resource,
    id,
    organizationId: tenantId,
    'members@delta': delta && [delta],
  };
  return { changeType, resource, resourceData };
}

/** The time is signed too, so that a receiver can refuse a request that is played back later. */
function signatureOf(secret: string, body: string, now: number): string {
  const seconds = Math.floor(now / 1000);
  return `t=${seconds},v1=${createHmac('sha256', secret).update(`${seconds}.${body}`).digest('hex')}`;
}

export function requestFor(addressee: Addressee, notice: Notice, now: number): OutboundRequest {
  const { tenantId, subscription, receiver } = addressee;
  const notification = {
    subscriptionId: subscription.id,
    subscriptionExpirationDateTime: subscription.expirationDateTime,
    clientState: receiver.clientState ?? null,
    tenantId,
    ...('lifecycleEvent' in notice ? notice : changeOf(addressee, notice)),
  };
  const body = JSON.stringify({ value: [notification] });
  const headers = {
    'content-type': 'application/json; charset=utf-8',
    'tenantry-signature': signatureOf(receiver.signingSecret, body, now),
  };
  return { method: 'POST', headers, body, mostBytes: MOST_ANSWER_BYTES };
}

/** Notifications are all alike, so a refusal of one says that the receiver is at fault. */
export function outcomeOf({ status, headers }: OutboundResponse, notice: Notice): Outcome {
  if (status >= 200 && status < 300) return { status: 'sent' };
  const which = 'lifecycleEvent' in notice ? 'lifecycle' : 'notification';
  const redirect = status >= 300 && status < 400 ? ', and no redirect is followed' : '';
  const error = `The ${which} URL answered ${status}${redirect}.`;
  return { status: 'unavailable', error, retryAfter: headers['retry-after'] };
}
