import { fold, type DirectoryEvent } from '#domain';
import type { Properties } from '#odata';
import { DirectoryAuditResponse } from '#schema';
import type { Call } from '../../graph/call.js';
import {
  logListRoutes,
  type LogEntry,
  type LogPortion,
  type LogRead,
} from '../../graph/log-list.js';
import { refusedWritesIn, type RefusedWrite } from '../../graph/refused-writes.js';
import type { GraphRoute } from '../../graph/route.js';
import { nextEvents, positionsFor, type Unread } from './audit-events.js';
import { namesOf, type Names } from './mentioned.js';
import { auditOfEvent, auditOfRefusal, targetIdsOf } from './directory-audit.view.js';
import { withValues } from './modified-properties.js';

const FILTERABLE: Properties = {
  id: 'string',
  activityDisplayName: 'string',
  category: 'string',
  operationType: 'string',
  loggedByService: 'string',
  correlationId: 'string',
  result: 'string',
  resultReason: 'string',
  actor: 'string',
  'initiatedBy/user/id': 'guid',
  'initiatedBy/user/displayName': 'string',
  'initiatedBy/user/userPrincipalName': 'string',
  'initiatedBy/app/appId': 'guid',
  'initiatedBy/app/displayName': 'string',
  'initiatedBy/app/servicePrincipalId': 'guid',
  targetResources: {
    items: { id: 'string', type: 'string', displayName: 'string', userPrincipalName: 'string' },
  },
};

const NAMING_THE_ACTOR = ['actor', 'initiatedBy/user/id', 'initiatedBy/app/servicePrincipalId'];

/** The list merges the log with the refused writes, so a place in it is a place in each. */
interface Place extends Unread {
  /** The id of the last refusal that has been passed. */
  readonly refusal?: string;
}

type Happening = DirectoryEvent | RefusedWrite;

const isEvent = (each: Happening): each is DirectoryEvent => 'position' in each;

function namesIn(call: Call, happenings: readonly Happening[]): Promise<Names> {
  const targets = (each: Happening): string[] =>
    isEvent(each) ? targetIdsOf(each) : [each.targetId ?? []].flat();
  return namesOf(
    call,
    happenings.flatMap((each) => [each.actor, ...targets(each)]),
  );
}

function entryOf(
  call: Call,
  each: Happening,
  names: Names,
): Omit<LogEntry<DirectoryAuditResponse>, 'cursor'> {
  if (!isEvent(each)) return { item: auditOfRefusal(each, names) };
  const item = auditOfEvent(each, names);
  return { item, complete: () => withValues(call, item, each, names) };
}

const refusalsRead = new WeakMap<Call, Promise<RefusedWrite[]>>();

/** The refusals that are still to come, in the query's order. */
async function refusalsAfter(call: Call, place: Place, query: LogRead): Promise<RefusedWrite[]> {
  if (query.required('result')?.toLowerCase() === 'success') return [];
  const read = refusalsRead.get(call) ?? refusedWritesIn(call.services.expiring, call.tenantId);
  refusalsRead.set(call, read);
  const order = (a: string, b: string): number =>
    a === b ? 0 : a < b === query.ascending ? -1 : 1;
  return (await read)
    .filter(({ id }) => !place.refusal || order(place.refusal, id) < 0)
    .sort((a, b) => order(a.id, b.id));
}

async function read(call: Call, query: LogRead): Promise<LogPortion<DirectoryAuditResponse>> {
  const { ascending } = query;
  let place: Place = query.after
    ? (JSON.parse(query.after) as Place)
    : await positionsFor(call, query);
  const unread = { after: place.after, before: place.before };
  const { events, reached } = await nextEvents(call, unread, query);
  const refusals = await refusalsAfter(call, place, query);

  const passed: [Happening, Place][] = [];
  const passRefusals = (upTo: string | undefined): void => {
    const time = upTo === undefined ? undefined : Date.parse(upTo);
    for (let next; (next = refusals[0]); refusals.shift()) {
      if (time !== undefined && (ascending ? next.at >= time : next.at < time)) return;
      passed.push([next, (place = { ...place, refusal: next.id })]);
    }
  };
  const past = (position: number): Place => ({
    ...place,
    [ascending ? 'after' : 'before']: position,
  });
  for (const event of events) {
    passRefusals(event.time);
    passed.push([event, (place = past(event.position))]);
  }
  passRefusals(reached?.time);

  // Looking names up is most of the cost, so other actors' entries are dropped before that.
  const actor = NAMING_THE_ACTOR.map(query.required).find(Boolean);
  const kept = passed.filter(([each]) => !actor || each.actor === fold(actor));
  const names = await namesIn(
    call,
    kept.map(([each]) => each),
  );
  return {
    entries: kept.map(([each, at]) => ({
      ...entryOf(call, each, names),
      cursor: JSON.stringify(at),
    })),
    next: reached && JSON.stringify(past(reached.position)),
  };
}

async function find(call: Call, id: string): Promise<DirectoryAuditResponse | undefined> {
  const { store, expiring } = call.services;
  const position = Number(/^Directory_.*_([1-9]\d{0,14})$/i.exec(id)?.[1]);
  const happening = position
    ? (await store.events(call.tenantId, { after: position - 1, limit: 1 }))[0]
    : (await refusedWritesIn(expiring, call.tenantId)).find((each) => id.endsWith(`_${each.id}`));
  if (!happening) return undefined;
  const { item, complete } = entryOf(call, happening, await namesIn(call, [happening]));
  return fold(item.id) === fold(id) ? (complete?.() ?? item) : undefined;
}

export const DIRECTORY_AUDIT_ROUTES: GraphRoute[] = logListRoutes({
  path: 'auditLogs/directoryAudits',
  permissions: ['AuditLog.Read.All'],
  key: 'id',
  what: 'changes to the directory',
  graphType: 'directoryAudit',
  item: DirectoryAuditResponse,
  time: 'activityDateTime',
  filterable: FILTERABLE,
  canAscend: true,
  read,
  find,
});
