import type { Command } from 'commander';
import { query } from '#client';
import type { ChangeResponse, DiffResponse } from '#schema';
import { note, plural, printable, type Columns } from '#terminal';
import { defineCommand, HEADINGS } from '../invocation/define.js';
import { pointOption } from '../invocation/flags.js';
import type { Invocation } from '../invocation/invocation.js';
import { narrowingOf, narrowingOptions, type NarrowingOptions } from './narrowing.js';

type DiffOptions = NarrowingOptions & { readonly from: string; readonly to?: string };

const authorsOf = ({ changedBy }: ChangeResponse): string =>
  changedBy.map(({ name }) => name).join(', ');

const asText = (value: unknown): unknown =>
  value !== null && typeof value === 'object' ? JSON.stringify(value) : value;

const CSV_COLUMNS: Columns<ChangeResponse> = {
  change: 'description',
  type: 'objectType',
  object: 'objectName',
  id: 'objectId',
  property: 'property',
  old: ({ oldValue }) => asText(oldValue),
  new: ({ newValue }) => asText(newValue),
  by: authorsOf,
};

export function momentInWords({ position, time }: DiffResponse['to']): string {
  return time ? `position ${position} (${time.slice(0, 19)}Z)` : `position ${position}`;
}

async function diff(call: Invocation<DiffOptions>): Promise<void> {
  const { from, to, json } = call.options;
  const graph = await call.graph();
  const options = query({ from, to, ...(await narrowingOf(call, graph)) });
  const answer = await graph.get<DiffResponse>(`/tenantry/diff${options}`);
  const { changes } = answer;
  const between = `between ${momentInWords(answer.from)} and ${momentInWords(answer.to)}.`;
  if (call.wantsCsv || changes.length === 0) {
    return call.list(changes, CSV_COLUMNS, `Nothing differs ${between}`, answer);
  }
  call.report(answer, () =>
    changes.map((each) => printable(`${each.description} (by ${authorsOf(each)})`)).join('\n'),
  );
  if (!json) note(`${plural(changes.length, 'difference')} ${between}`);
}

export function addDiff(program: Command): void {
  defineCommand(
    program,
    {
      usage: 'diff',
      about: 'Say what differs between two moments, with old and new values',
      heading: HEADINGS.operating,
      lists: true,
      options: [
        pointOption('--from <point>', 'the earlier moment').makeOptionMandatory(),
        pointOption('--to <point>', 'the later moment, if not now'),
        ...narrowingOptions(),
      ],
      examples: [
        'diff --from 2h',
        'diff --from 2026-03-01T09:30:00Z',
        'diff --from 120 --to 180 --object Sales',
        'diff --from 120 --actor "HR import" --csv',
      ],
    },
    diff,
  );
}
