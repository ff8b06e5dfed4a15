import { Option, type Command } from 'commander';
import {
  collectionPath,
  find,
  findAsOf,
  nameOf,
  pathOf,
  query,
  USER,
  type Entry,
  type Kind,
} from '#client';
import { details } from '#terminal';
import { defineCommand } from '../invocation/define.js';
import { asOfOption, wholeNumber, type AsOfOptions } from '../invocation/flags.js';
import type { Invocation } from '../invocation/invocation.js';
import { columnsOf, sampleOf } from './presentation.js';

const LARGEST_PAGE = 999;

export interface ListOptions {
  readonly filter?: string;
  readonly limit?: number;
}

export function listOptions(): Option[] {
  return [
    new Option('--filter <odata>', 'only those that this $filter matches'),
    wholeNumber('--limit <count>', 'at most this many'),
  ];
}

export function pageOptions({ filter, limit }: ListOptions): Record<string, string | undefined> {
  return { $filter: filter, $top: String(Math.min(limit ?? LARGEST_PAGE, LARGEST_PAGE)) };
}

export function searchFor(text: string | undefined): string | undefined {
  return text && `"displayName:${text.replace(/["\\]/g, '\\$&')}"`;
}

/** Graph shows every part of a property, also when none has a value. */
function isAllNull(value: unknown): boolean {
  return value instanceof Object && Object.values(value).every((part) => part === null);
}

/** Every property that has a value, under Graph's name for it. */
function allDetails(entry: object): string {
  const shown = Object.entries(entry).filter(
    ([name, value]) => name[0] !== '@' && !isAllNull(value),
  );
  return details(Object.fromEntries(shown));
}

export function addList(parent: Command, kind: Kind): void {
  const { command, noun } = kind;
  defineCommand<ListOptions & { search?: string }>(
    parent,
    {
      usage: 'list',
      about: `List the ${noun}s`,
      options: [new Option('--search <text>', 'by words of the display name'), ...listOptions()],
      examples: [
        `${command} list`,
        `${command} list --filter "startswith(displayName,'S')" --json`,
      ],
    },
    async (call) => {
      const { search, filter, limit } = call.options;
      // The CSV of users holds all that `user import` reads.
      const sheet = kind === USER && call.wantsCsv ? await import('#sheets') : undefined;
      const options = query({
        ...pageOptions(call.options),
        $search: searchFor(search),
        $select: kind.select,
        $orderby: 'displayName',
        ...sheet?.USER_QUERY,
      });
      const entries = await (await call.graph()).list<Entry>(collectionPath(kind) + options, limit);
      const ifEmpty = (search ?? filter) ? `No ${noun} matches.` : `There are no ${noun}s.`;
      call.list(entries, sheet?.USER_COLUMNS ?? columnsOf(kind), ifEmpty);
    },
  );
}

/** Prints every property, as it is or as it was at `--as-of`. */
export async function showWhole(
  call: Invocation<AsOfOptions>,
  kind: Kind,
  name: string,
): Promise<void> {
  const entry = await findAsOf(await call.graph(), kind, name, call.options.asOf);
  call.report(entry, () => allDetails(entry));
}

export function addShow(parent: Command, kind: Kind): void {
  const { command, noun } = kind;
  defineCommand(
    parent,
    {
      usage: `show <${command}>`,
      about: `Show one ${noun}`,
      options: [asOfOption()],
      examples: [`${command} show ${sampleOf(kind)}`],
    },
    (call, name) => showWhole(call, kind, name),
  );
}

export function addDelete(parent: Command, kind: Kind): void {
  const { command, noun } = kind;
  defineCommand(
    parent,
    {
      usage: `delete <${command}>`,
      about: `Delete one ${noun}; it can be restored for 30 days`,
      examples: [`${command} delete ${sampleOf(kind)}`],
    },
    async (call, name) => {
      const graph = await call.graph();
      const entry = await find(graph, kind, name);
      await call.write(graph, 'DELETE', pathOf(kind, entry));
      call.say(
        { id: entry.id, deleted: true },
        `Deleted the ${noun} ${nameOf(entry)}. To undo: tenantry deleted restore ${entry.id}`,
      );
    },
  );
}
