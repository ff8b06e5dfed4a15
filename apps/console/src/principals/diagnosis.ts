import type { Change, Credential, LogStatus, Principal, Provisioning } from '../api/shapes.js';
import { GRACE_MS } from '../sync/samples.js';

export interface Evidence {
  readonly principal: Principal;
  readonly provisioning: Provisioning;
  /** Newest first. */
  readonly changes: readonly Change[];
  readonly sync: Pick<LogStatus, 'parked' | 'workerSeenAt'>;
  /** Its own and its application's. Undefined if the application is another tenant's. */
  readonly credentials: readonly Credential[] | undefined;
  readonly hasAssignments: boolean;
  readonly now: number;
}

export type Finding =
  | { readonly kind: 'disabled' | 'orphaned' | 'parked' | 'noReplyUrl' | 'clientOnly' }
  | { readonly kind: 'nobodyAssigned' | 'credentialsExpired' | 'realmWaiting' | 'silent' }
  | {
      readonly kind: 'waiting' | 'held' | 'overdue';
      /** Until the changes apply, the STS does not know it at all. */
      readonly isNew: boolean;
      readonly count: number;
      readonly dueAt: string;
    };

/** Many times the usual interval between a worker's reports. */
const SILENCE_MS = 120_000;

function pendingFinding({ changes, provisioning, sync, now }: Evidence): Finding | undefined {
  if (sync.parked) return { kind: 'parked' };
  const pending = changes.filter(({ stage }) => stage !== 'live');
  if (pending.length === 0) {
    const seenAt = sync.workerSeenAt === null ? 0 : Date.parse(sync.workerSeenAt);
    if (seenAt < now - SILENCE_MS) return { kind: 'silent' };
    return provisioning.state === 'pending' ? { kind: 'realmWaiting' } : undefined;
  }
  const dueAt = pending.reduce((last, each) => {
    const due = each.dueAt ?? each.storedAt;
    return due > last ? due : last;
  }, '');
  // One that no worker has picked up is late, however far off its due time is.
  const isLate = (change: Change): boolean => {
    if (change.stage !== 'received') return Date.parse(change.storedAt) < now - GRACE_MS;
    return !change.held && Date.parse(change.dueAt ?? change.storedAt) < now - GRACE_MS;
  };
  const onTime = pending.some(({ held }) => held) ? 'held' : 'waiting';
  return {
    kind: pending.some(isLate) ? 'overdue' : onTime,
    isNew: pending.some(({ type }) => /(Created|Restored|Enabled)$/.test(type)),
    count: pending.length,
    dueAt,
  };
}

/** Why an application cannot sign in, in the order in which to put things right. */
export function diagnose(evidence: Evidence): Finding[] {
  const { principal, credentials, hasAssignments, now } = evidence;
  const isOrphaned = principal.appOwnerOrganizationId !== null && !principal.appDisplayName;
  const isUsable = ({ startDateTime, endDateTime }: Credential): boolean =>
    Date.parse(startDateTime) <= now && now < Date.parse(endDateTime);
  const isClient = credentials === undefined || credentials.some(isUsable);
  const findings: (Finding | false | undefined)[] = [
    !principal.accountEnabled && { kind: 'disabled' },
    isOrphaned && { kind: 'orphaned' },
    pendingFinding(evidence),
    !isOrphaned &&
      principal.replyUrls.length === 0 && { kind: isClient ? 'clientOnly' : 'noReplyUrl' },
    principal.appRoleAssignmentRequired && !hasAssignments && { kind: 'nobodyAssigned' },
    !isClient && credentials.length > 0 && { kind: 'credentialsExpired' },
  ];
  return findings.filter((finding) => typeof finding === 'object');
}
