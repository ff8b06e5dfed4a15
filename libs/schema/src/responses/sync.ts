import { schema, type TypeOf } from '../json-schema.js';

const { string, time, integer, number, boolean, choice, array, object, orNull, note } = schema;

const BACKLOG = {
  state: choice('current', 'provisioning', 'paused', 'lagging', 'parked'),
  pending: integer,
  scheduled: integer,
  overdue: integer,
  oldestPendingSeconds: number,
};

const LOG_LAG = {
  ...BACKLOG,
  tenantId: string,
  head: integer,
  published: integer,
  received: integer,
  applied: integer,
  paused: boolean,
  rebuilding: boolean,
  parked: orNull(
    object({ since: time, position: integer, error: string, attempts: integer, retryAt: time }),
  ),
};

/** The figures that one log's status and the overall status have in common. */
export const BacklogResponse = object(BACKLOG);
export type BacklogResponse = TypeOf<typeof BacklogResponse>;

/** How far SYNC is behind one log. */
export const LogLagResponse = object(LOG_LAG);
export type LogLagResponse = TypeOf<typeof LogLagResponse>;

export const TenantLagResponse = object({
  ...LOG_LAG,
  displayName: orNull(string),
  domain: orNull(string),
});
export type TenantLagResponse = TypeOf<typeof TenantLagResponse>;

export const WaitingEventResponse = object({
  position: integer,
  type: string,
  objectId: string,
  objectType: string,
  displayName: orNull(string),
  storedAt: time,
  receivedAt: orNull(time),
  dueAt: time,
  held: boolean,
});
export type WaitingEventResponse = TypeOf<typeof WaitingEventResponse>;

export const LogStatusResponse = object({
  ...LOG_LAG,
  now: time,
  workerSeenAt: orNull(time),
  syncDelay: string,
  waiting: array(WaitingEventResponse),
  removingGroups: note(integer, 'The dynamic groups whose new rule is still removing members.'),
});
export type LogStatusResponse = TypeOf<typeof LogStatusResponse>;

/** The parts of a deployment that can be reported as broken. */
export const PROBLEM_KINDS = ['channel', 'clock', 'delivery', 'store'] as const;

export const ProblemResponse = object({ kind: choice(...PROBLEM_KINDS), message: string });
export type ProblemResponse = TypeOf<typeof ProblemResponse>;

export const OverallStatusResponse = object({
  ...BACKLOG,
  relayBacklog: integer,
  stored: integer,
  tenantCount: integer,
  parkedTenants: integer,
  now: time,
  mode: choice('embedded', 'cluster'),
  testMode: boolean,
  syncDelay: string,
  currentAt: orNull(time),
  problems: note(array(ProblemResponse), 'What is broken, as the answering process sees it.'),
  tenants: array(TenantLagResponse),
  workers: array(object({ id: string, lastSeenAt: time })),
  rejectedMessages: array(object({ at: time, partition: integer, offset: string, reason: string })),
  partitions: orNull(array(object({ partition: integer, lag: integer }))),
});
export type OverallStatusResponse = TypeOf<typeof OverallStatusResponse>;

const RATE = note(orNull(number), 'Events a second since the sample before, if that is known.');

export const LagHistoryResponse = object({
  intervalSeconds: integer,
  value: note(
    array(
      object({
        at: time,
        scheduled: integer,
        overdue: integer,
        oldestPendingSeconds: number,
        storedPerSecond: RATE,
        appliedPerSecond: RATE,
      }),
    ),
    'Oldest first. An interval in which nothing was measured has no sample.',
  ),
});
export type LagHistoryResponse = TypeOf<typeof LagHistoryResponse>;

export const DifferenceResponse = object({
  in: choice('log', 'state', 'projection'),
  objectId: string,
  what: note(string, 'The part that differs. Its value may be a secret, and is never shown.'),
  problem: choice('missing', 'unexpected', 'different', 'unreadable'),
});
export type DifferenceResponse = TypeOf<typeof DifferenceResponse>;

export const VerificationResponse = object({
  consistent: boolean,
  events: integer,
  differences: note(array(DifferenceResponse), 'The first hundred.'),
});
export type VerificationResponse = TypeOf<typeof VerificationResponse>;
