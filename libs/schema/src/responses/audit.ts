import { POLICY_RESULTS } from '#domain';
import { schema, type TypeOf } from '../json-schema.js';

const { string, guid, time, integer, boolean, anything, array, map, choice, object } = schema;
const { optional, orNull, note } = schema;

/** A CloudEvent from a log, without its secrets. */
export const EventResponse = object({
  specversion: choice('1.0'),
  id: string,
  source: string,
  type: string,
  subject: string,
  time,
  datacontenttype: string,
  data: map(anything),
  objecttype: string,
  tenant: string,
  epoch: string,
  position: integer,
  actor: string,
  schemaversion: integer,
  correlationid: string,
  delayexempt: optional(boolean),
  blanked: optional(boolean),
});
export type EventResponse = TypeOf<typeof EventResponse>;

/** Today's name of an object or an app role that an event mentions by its id. */
export const MentionResponse = object({
  id: string,
  type: string,
  displayName: string,
  userPrincipalName: orNull(string),
  deleted: boolean,
});
export type MentionResponse = TypeOf<typeof MentionResponse>;

export const HistoryResponse = object({
  value: note(array(EventResponse), 'The newest event comes first.'),
  mentions: note(array(MentionResponse), 'What has been purged is left out.'),
  before: note(orNull(integer), 'The value of `before` for the next page, if there is one.'),
  linksSince: note(
    orNull(time),
    'If this is set, links to the object were searched only back to this time, and the next page goes on from there.',
  ),
});
export type HistoryResponse = TypeOf<typeof HistoryResponse>;

export const APPLIED_POLICIES = note(
  array(object({ id: guid, displayName: orNull(string), result: choice(...POLICY_RESULTS) })),
  'Failures come first. A policy that has been deleted has no name.',
);

export const SignInResponse = object({
  id: string,
  createdDateTime: time,
  protocol: note(
    string,
    'A protocol or a grant, or a step at login: password, second_factor, passkey, upstream or account.',
  ),
  outcome: choice('success', 'failure'),
  code: orNull(string),
  traceId: string,
  ipAddress: orNull(string),
  userId: orNull(guid),
  userDisplayName: orNull(string),
  userPrincipalName: orNull(string),
  appId: orNull(guid),
  appDisplayName: orNull(string),
  servicePrincipalId: orNull(guid),
  authenticationMethods: note(
    array(string),
    'How the user had signed in: password, federated, totp, passkey, recovery-code or access-pass.',
  ),
  appliedConditionalAccessPolicies: APPLIED_POLICIES,
});
export type SignInResponse = TypeOf<typeof SignInResponse>;
