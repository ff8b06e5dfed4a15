import { schema, type TypeOf } from '../json-schema.js';

const { string, time, integer, number, boolean, choice, array, object, orNull, note } = schema;

/** How far delivery is behind with one provisioning job or subscription. */
export const FeedStatusResponse = object({
  id: string,
  tenantId: string,
  kind: choice('provisioning', 'subscription'),
  name: string,
  servicePrincipalId: orNull(string),
  state: choice('current', 'delivering', 'lagging', 'retrying', 'quarantine', 'held', 'paused'),
  pending: note(integer, 'Objects to send, lists of objects to make, and events to look at.'),
  oldestPendingSeconds: number,
  lastError: orNull(string),
  lastErrorAt: orNull(time),
  lastSuccessAt: orNull(time),
  nextTryAt: note(orNull(time), 'When a quarantine or a Retry-After lets it send again.'),
  holdReason: note(orNull(string), 'Why it has stopped until an administrator approves.'),
  missedAt: note(orNull(time), 'A subscription may not have told of changes before this time.'),
});
export type FeedStatusResponse = TypeOf<typeof FeedStatusResponse>;

export const DeliveryStatusResponse = object({
  now: time,
  delivering: note(boolean, 'Whether any process runs the delivery role.'),
  value: array(FeedStatusResponse),
});
export type DeliveryStatusResponse = TypeOf<typeof DeliveryStatusResponse>;
