import { Option, type Command } from 'commander';
import { query } from '#client';
import { auditFilterOf, modificationInWords, type AuditSearch } from '#domain';
import type { DirectoryAuditResponse } from '#schema';
import type { Columns } from '#terminal';
import { defineCommand, HEADINGS } from '../invocation/define.js';
import { wholeNumber } from '../invocation/flags.js';
import type { Invocation } from '../invocation/invocation.js';
import { periodOptions } from './period.js';

const USUAL_COUNT = 25;
const LARGEST_PAGE = 100;
const WIDEST_VALUES = 80;

function valuesOf({ targetResources }: DirectoryAuditResponse, widest: number): string {
  const text = targetResources
    .flatMap(({ modifiedProperties }) => modifiedProperties)
    .map((each) => `${each.displayName}: ${modificationInWords(each)}`)
    .join('; ');
  return text.length > widest ? `${text.slice(0, widest).toWellFormed()}…` : text;
}

function columnsWith(widest: number): Columns<DirectoryAuditResponse> {
  return {
    time: ({ activityDateTime }) => activityDateTime.replace(/\.\d+/, ''),
    result: ({ result, resultReason }) => resultReason || result,
    activity: 'activityDisplayName',
    by: ({ initiatedBy: { user, app }, actor }) =>
      user?.userPrincipalName ?? app?.displayName ?? actor,
    target: ({ targetResources }) =>
      targetResources.map((each) => each.userPrincipalName ?? each.displayName ?? each.id),
    values: (entry) => valuesOf(entry, widest),
  };
}

async function audit(call: Invocation<AuditSearch & { readonly limit: number }>): Promise<void> {
  const { limit } = call.options;
  const graph = await call.graph();
  const options = query({
    $filter: auditFilterOf(call.options),
    $top: Math.min(limit, LARGEST_PAGE),
  });
  call.list(
    await graph.list<DirectoryAuditResponse>(`/auditLogs/directoryAudits${options}`, limit),
    columnsWith(call.wantsCsv ? Infinity : WIDEST_VALUES),
    'No entry of the audit log matches.',
  );
}

export function addAudit(program: Command): void {
  defineCommand(
    program,
    {
      usage: 'audit',
      about: 'List changes and refused writes, with old and new values',
      heading: HEADINGS.operating,
      options: [
        ...periodOptions(),
        new Option('--actor <name or id>', 'only those by this user, client or operator token'),
        new Option('--target <name or id>', 'only those that concern this object'),
        new Option('--result <result>', 'only these').choices(['success', 'failure']),
        wholeNumber('--limit <count>', 'at most this many').default(USUAL_COUNT),
      ],
      examples: ['audit --target user1@corp.example --since 7d', 'audit --result failure --csv'],
    },
    audit,
  );
}
