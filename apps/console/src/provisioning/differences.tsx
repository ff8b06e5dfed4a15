import { Button, Stack, Text } from '@mantine/core';
import { useState, type ReactNode } from 'react';
import type { ProvisioningFinding } from '#schema';
import { ObjectLink } from '../parts/links.js';
import { Failure } from '../parts/loaded.js';
import { Section } from '../parts/page.js';
import { Rows, type Columns } from '../parts/rows.js';
import { Notice, Status, type Tone } from '../parts/status.js';
import { counted, figure } from '../parts/wording.js';
import { Changes } from './changes.js';
import type { Job } from './job.js';
import { useBasis } from './use-basis.js';
import {
  MOST_KEPT,
  useComparison,
  type Comparison,
  type ComparisonKind,
} from './use-comparison.js';

const ACTIONS: Record<ProvisioningFinding['action'], [Tone, string]> = {
  delete: ['bad', 'To delete'],
  disable: ['bad', 'To disable'],
  failure: ['warn', 'Not compared'],
  update: ['busy', 'To update'],
  create: ['good', 'To create'],
  unmanaged: ['plain', 'Only at the application'],
};

const COLUMNS: Columns<ProvisioningFinding> = {
  Name: ({ objectType, objectId, targetId, displayName }) =>
    objectId ? (
      <ObjectLink type={objectType} id={objectId} name={displayName} />
    ) : (
      (displayName ?? targetId)
    ),
  Kind: ({ objectType }) => objectType,
  Finding: ({ action }) => <Status tone={ACTIONS[action][0]}>{ACTIONS[action][1]}</Status>,
  Details: ({ error, modifiedProperties }) =>
    error ?? (modifiedProperties.length > 0 ? <Changes of={modifiedProperties} /> : undefined),
};

function summaryOf({ stage, examined, counts }: Comparison): string {
  const compared = counted(examined, 'object');
  const found = Object.entries(ACTIONS).flatMap(([action, [, words]]) => {
    const count = counts[action as keyof typeof ACTIONS];
    return count ? `${words}: ${figure(count)}.` : [];
  });
  if (stage === 'running') return [`Comparing… ${compared} so far.`, ...found].join(' ');
  if (stage === 'stopped') return [`Stopped after ${compared}.`, ...found].join(' ');
  return `Compared ${compared}. ${found.join(' ') || 'There is nothing to change.'}`;
}

export function Differences({ job }: { job: Job }): ReactNode {
  const { comparison, start: compare, stop } = useComparison(job.path);
  const basis = useBasis(job);
  const [basisAtStart, setBasisAtStart] = useState<string>();
  const start = (kind: ComparisonKind): Promise<void> => {
    setBasisAtStart(basis);
    return compare(kind);
  };
  const isRunning = comparison?.stage === 'running';
  const isOutOfDate = !isRunning && basis !== basisAtStart;
  const button = (
    label: string,
    press: () => unknown,
    disabled = isRunning || !basis,
  ): ReactNode => (
    <Button size="xs" variant="default" disabled={disabled} onClick={() => void press()}>
      {label}
    </Button>
  );
  const { findings = [], counts = {} } = comparison ?? {};
  const canRepair =
    comparison?.kind === 'reconcile' &&
    comparison.stage === 'finished' &&
    job.schedule.state === 'Active' &&
    findings.some(({ action }) => action !== 'unmanaged');
  const total = Object.values(counts).reduce((sum, count) => sum + count, 0);
  return (
    <Section
      title="Differences"
      about="A preview lists what the job would change. A reconciliation also finds the accounts that only the application has. Neither changes anything."
      actions={
        <>
          {button('Preview', () => start('preview'))}
          {button('Reconcile', () => start('reconcile'))}
        </>
      }
    >
      {comparison && (
        <Stack px="md" pb="md" gap="sm">
          {comparison.error && <Failure error={comparison.error} />}
          <Notice
            tone={isRunning ? 'busy' : isOutOfDate ? 'warn' : 'plain'}
            role="status"
            title={summaryOf(comparison)}
            action={
              isRunning
                ? button('Stop', stop, false)
                : canRepair && button('Repair', () => start('repair'))
            }
          >
            {comparison.repairRequested && (
              <Text size="sm">
                The job has been asked to repair these. It leaves alone what only the application
                has.
              </Text>
            )}
            {isOutOfDate && (
              <Text size="sm">
                This may be out of date, because the job or the directory has changed. Compare again
                to see what differs now.
              </Text>
            )}
            {total > MOST_KEPT && (
              <Text size="sm">
                The first {MOST_KEPT} are shown. The command line lists them all.
              </Text>
            )}
          </Notice>
        </Stack>
      )}
      {findings.length > 0 && (
        <Rows
          label="differences"
          items={findings}
          keyOf={(each) => findings.indexOf(each)}
          columns={COLUMNS}
          empty=""
        />
      )}
    </Section>
  );
}
