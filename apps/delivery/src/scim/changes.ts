import type { DirectoryEvent, EventType } from '#domain';
import { hasMoved, type Run } from '#provisioning';
import type { Scan } from '#storage';
import { CYCLE, type Plan } from '../engine/kind.js';
import { LEAVERS_SCAN, membersScan } from './scans.js';
import { changedWork, managedAmong } from './work.js';

/** The events that change the user or group that they happen to, as a target would see it. */
const ON_SUBJECT: readonly EventType[] = [
  'UserCreated',
  'UserUpdated',
  'UserEnabled',
  'UserDisabled',
  'UserBlocked',
  'UserUnblocked',
  'UserDeleted',
  'UserRestored',
  'UserPurged',
  'ManagerAssigned',
  'ManagerRemoved',
  'GroupCreated',
  'GroupUpdated',
  'GroupDeleted',
  'GroupRestored',
  'GroupPurged',
];

/** Beyond this, one pass over everything costs less than a scan of each group. */
const MOST_SCANS = 50;

/** What a run of events may have changed for one job. */
export interface Touched {
  readonly objects: Set<string>;
  /** All that is below these groups may have entered or left the scope. */
  readonly moved: Set<string>;
  /** These groups' members have changed. */
  readonly regrouped: Set<string>;
  hasLostMembers: boolean;
  isEverything: boolean;
}

function changesEverything(event: DirectoryEvent, job: Run['job'], targetId: string): boolean {
  if (event.type === 'SynchronizationJobUpdated') {
    return event.subject === job.id && 'mappings' in event.data;
  }
  if (event.type === 'ServicePrincipalRestored') return event.subject === job.servicePrincipalId;
  if (event.type === 'SynchronizationTargetSet') return event.subject === targetId;
  return (
    event.type === 'SynchronizationTargetChanged' &&
    event.subject === targetId &&
    'settings' in event.data
  );
}

export function touchedBy(
  events: readonly DirectoryEvent[],
  { job, targetId }: Pick<Run, 'job' | 'targetId'>,
): Touched {
  const touched: Touched = {
    objects: new Set(),
    moved: new Set(),
    regrouped: new Set(),
    hasLostMembers: events.some(({ type }) => type === 'GroupPurged'),
    isEverything: events.some((event) => changesEverything(event, job, targetId)),
  };
  const mayHaveMoved = (id: string, type: string): void => {
    touched.objects.add(id);
    if (type === 'group') touched.moved.add(id);
  };
  for (const event of events) {
    const { type, subject } = event;
    if (ON_SUBJECT.includes(type)) touched.objects.add(subject);
    if (type === 'GroupDeleted' || type === 'GroupRestored') touched.moved.add(subject);
    if (event.type === 'AppRoleAssigned' || event.type === 'AppRoleUnassigned') {
      const { principalId, principalType } = event.data;
      if (subject === job.servicePrincipalId)
        mayHaveMoved(principalId, principalType.toLowerCase());
    }
    if (
      (event.type === 'MemberAdded' || event.type === 'MemberRemoved') &&
      event.objecttype === 'group'
    ) {
      const { id, objectType } = event.data;
      mayHaveMoved(id, objectType);
      touched.regrouped.add(subject);
    }
  }
  return touched;
}

/** A group's members at the target are all of the users below it, so a change reaches every group above. */
async function withGroupsAbove(
  run: Run,
  regrouped: Touched['regrouped'],
): Promise<Touched['regrouped']> {
  const scope = run.newScope();
  const all = new Set(regrouped);
  for (const id of regrouped) for (const each of await scope.groupsAbove(id)) all.add(each);
  return all;
}

function scansFor({ moved, hasLostMembers, isEverything }: Touched): Scan[] {
  if (isEverything || moved.size > MOST_SCANS) return [{ name: CYCLE }];
  // A purged group no longer says who was in it.
  return [...[...moved].map(membersScan), ...(hasLostMembers ? [LEAVERS_SCAN] : [])];
}

/** A user whose scope has not changed needs no request for having joined one more group. */
export async function planChanges(run: Run, events: readonly DirectoryEvent[]): Promise<Plan> {
  const touched = touchedBy(events, run);
  const groups = await withGroupsAbove(run, touched.regrouped);
  const subjects = await managedAmong(run, [...touched.objects, ...groups]);
  const edited = new Set(
    events.flatMap(({ type, subject }) => (ON_SUBJECT.includes(type) ? subject : [])),
  );
  const due = subjects.filter(
    (each) => edited.has(each.id) || groups.has(each.id) || hasMoved(each),
  );
  return { work: due.map(changedWork), scans: scansFor(touched) };
}
