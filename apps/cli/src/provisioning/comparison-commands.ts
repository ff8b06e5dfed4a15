import { Option, type Command } from 'commander';
import type { ProvisioningFinding, ProvisioningFindingsResponse } from '#schema';
import { note, plural, type Columns } from '#terminal';
import { defineCommand } from '../invocation/define.js';
import type { Invocation } from '../invocation/invocation.js';
import { namedJob } from './named-job.js';

export function changesIn({
  modifiedProperties,
}: Pick<ProvisioningFinding, 'modifiedProperties'>): string[] {
  return modifiedProperties.map(
    ({ displayName, oldValue, newValue }) =>
      `${displayName}: ${oldValue === null ? '' : `${oldValue} -> `}${newValue ?? '(none)'}`,
  );
}

const COLUMNS: Columns<ProvisioningFinding> = {
  action: 'action',
  type: 'objectType',
  name: ({ displayName, objectId, targetId }) => displayName ?? objectId ?? targetId,
  // All that a new account would hold is too long for a row. It is in the JSON.
  details: (finding) => finding.error ?? (finding.action === 'create' ? '' : changesIn(finding)),
};

async function compare(
  call: Invocation<{ repair?: boolean }>,
  name: string,
  action: 'preview' | 'reconcile',
): Promise<void> {
  const { graph, path } = await namedJob(call, name);
  const { repair, json } = call.options;
  const findings: ProvisioningFinding[] = [];
  let examined = 0;
  let part: ProvisioningFindingsResponse | undefined;
  do {
    const body = { next: part?.next, repair };
    part = await graph.post<ProvisioningFindingsResponse>(`${path}/${action}`, body);
    findings.push(...part.value);
    examined += part.examined;
  } while (part.next);
  call.list(findings, COLUMNS, 'There is nothing to change.');
  if (json) return;
  const ending = part.repairRequested
    ? 'The job has been asked to repair.'
    : 'Nothing was changed.';
  note(`Compared ${plural(examined, 'object')}. ${ending}`);
}

export function addComparisons(group: Command): void {
  defineCommand(
    group,
    {
      usage: 'preview <sp>',
      about: 'List what a job would change at the application',
      examples: ['provisioning preview Wiki'],
    },
    (call, name) => compare(call, name, 'preview'),
  );
  defineCommand(
    group,
    {
      usage: 'reconcile <sp>',
      about: 'List where the application differs, and the accounts that only it has',
      options: [new Option('--repair', 'have the job correct the accounts that it manages')],
      examples: ['provisioning reconcile Wiki', 'provisioning reconcile Wiki --repair'],
    },
    (call, name) => compare(call, name, 'reconcile'),
  );
}
