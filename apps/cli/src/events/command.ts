import { setTimeout as sleep } from 'node:timers/promises';
import { Option, type Command } from 'commander';
import { query, route, type Api } from '#client';
import {
  fold,
  hasEffect,
  isGuid,
  linkedIdsOf,
  otherEndOf,
  SYSTEM_LOG,
  type DirectoryEvent,
  type PermissionGrant,
} from '#domain';
import type { Collection } from '#schema';
import { cell, outputClosed, print, table, type Columns } from '#terminal';
import { objectIdOf } from '../history/narrowing.js';
import { defineCommand, HEADINGS } from '../invocation/define.js';
import { wholeNumber } from '../invocation/flags.js';
import type { Invocation } from '../invocation/invocation.js';
import { namesOfIds } from '../objects/names-of-ids.js';

const PAGE = 1000;
const POLL_MS = 1_000;
const USUAL_COUNT = 50;
const WIDEST_CHANGE = 70;

interface EventOptions {
  readonly after?: number;
  readonly limit?: number;
  readonly object?: string;
  readonly follow?: boolean;
}

/** One log, or one object's part of it. */
class Log {
  constructor(
    private readonly api: Api,
    private readonly path: string,
    private readonly objectId: string | undefined,
  ) {}

  /** Oldest first: the first after a position, or else the latest. */
  async read(limit: number, after?: number): Promise<DirectoryEvent[]> {
    const events: DirectoryEvent[] = [];
    for (let top = Math.min(limit, PAGE); top > 0; top = Math.min(limit - events.length, PAGE)) {
      const last = events.at(-1)?.position;
      const range =
        after === undefined ? { order: 'desc', before: last } : { after: last ?? after };
      const options = query({ ...range, objectId: this.objectId, $top: top });
      const page = await this.api.get<Collection<DirectoryEvent>>(this.path + options);
      events.push(...page.value);
      if (page.value.length < top && !page['@odata.nextLink']) break;
    }
    return after === undefined ? events.reverse() : events;
  }
}

/** Events name objects by id only. */
function namesIn(graph: Api, events: readonly DirectoryEvent[]): Promise<Map<string, string>> {
  const mentioned = events.flatMap((event) => [event.subject, event.actor, ...linkedIdsOf(event)]);
  return namesOfIds(graph, [...new Set(mentioned)].filter(isGuid));
}

/** What identifies, to a reader, the item that an event adds to a list or removes from it. */
function itemOf(event: DirectoryEvent): unknown {
  if (hasEffect(event, 'removeItem')) return event.data.key;
  if (!hasEffect(event, 'addItem')) return undefined;
  const { item } = event.data;
  if (typeof item === 'string') return item;
  if ('issuer' in item) return item.name;
  if ('kind' in item) return item.kind;
  return 'keyId' in item ? item.keyId : (item.value ?? item);
}

/** A permission grant has no name, so it is told by its client, its user and its scopes. */
function grantIn({ data }: DirectoryEvent, named: (id: string) => string): string | undefined {
  const { clientId, principalId, scope } = data as Partial<PermissionGrant>;
  const holder = clientId && `${named(clientId)} for ${principalId ? named(principalId) : 'all'}`;
  return holder && scope ? `${holder}: ${scope}` : holder;
}

function columnsWith(names: ReadonlyMap<string, string>, widest: number): Columns<DirectoryEvent> {
  const named = (value: unknown): string => names.get(value as string) ?? cell(value);
  const change = (event: DirectoryEvent): string => {
    const { type, data } = event;
    const about = grantIn(event, named) ?? otherEndOf(event) ?? itemOf(event);
    if (type.endsWith('Created') && !about) return '';
    const text = about
      ? named(about)
      : Object.entries(data)
          .map(
            ([name, value]) =>
              `${name}=${typeof value === 'string' ? value : JSON.stringify(value)}`,
          )
          .join(' ');
    return text.length > widest ? `${text.slice(0, widest).toWellFormed()}…` : text;
  };
  return {
    position: 'position',
    time: ({ time }) => `${time.slice(0, 19)}Z`,
    event: 'type',
    object: ({ subject }) => named(subject),
    by: ({ actor }) => named(actor),
    change,
  };
}

async function events(call: Invocation<EventOptions>): Promise<void> {
  const { after, object, follow, json } = call.options;
  const { limit = after === undefined ? USUAL_COUNT : Infinity } = call.options;
  const tenant = await call.connection.tenant();
  const graph = fold(tenant) === SYSTEM_LOG ? undefined : await call.graph();
  const objectId = object && graph ? await objectIdOf(graph, object) : object;
  const log = graph
    ? new Log(graph, '/tenantry/events', objectId)
    : new Log(call.ops, route`/tenants/${SYSTEM_LOG}/events`, objectId);
  const columnsFor = async (shown: DirectoryEvent[]): Promise<Columns<DirectoryEvent>> =>
    columnsWith(
      graph && !json ? await namesIn(graph, shown) : new Map(),
      call.wantsCsv ? Infinity : WIDEST_CHANGE,
    );

  let batch = await log.read(limit, after);
  if (!follow) return call.list(batch, await columnsFor(batch), 'There are no such events.');
  for (let position = after ?? 0, first = true; !outputClosed();) {
    if (batch.length > 0) {
      const rows = table(batch, await columnsFor(batch))
        .split('\n')
        .slice(first ? 0 : 1);
      print((json ? batch.map((event) => JSON.stringify(event)) : rows).join('\n'));
      [position, first] = [batch.at(-1)?.position ?? position, false];
    }
    if (batch.length < PAGE) await sleep(POLL_MS);
    batch = await log.read(PAGE, position);
  }
}

export function addEvents(program: Command): void {
  defineCommand(
    program,
    {
      usage: 'events',
      about: "Read a tenant's log: who changed what, and when",
      heading: HEADINGS.operating,
      lists: true,
      options: [
        new Option('--object <name or id>', 'only the history of this object'),
        wholeNumber('--after <position>', 'from there on, and not the latest', 0),
        wholeNumber(
          '--limit <count>',
          `at most this many (default: ${USUAL_COUNT}; all with --after)`,
        ),
        new Option('--follow', 'go on showing new ones; with --json, one on each line').conflicts(
          'csv',
        ),
      ],
      examples: [
        'events --object user1@corp.example',
        'events --after 0 --json',
        'events --tenant system --follow',
      ],
    },
    events,
  );
}
