import { Text } from '@mantine/core';
import type { ReactNode } from 'react';
import type { ProvisioningLogResponse } from '#schema';
import { withQuery } from '../api/client.js';
import { useRefreshOnAttempts } from '../delivery/attempts.js';
import { ObjectLink } from '../parts/links.js';
import { PagedRows } from '../parts/listing.js';
import { Section } from '../parts/page.js';
import type { Columns } from '../parts/rows.js';
import { Status } from '../parts/status.js';
import { Time } from '../parts/time.js';
import { inWords } from '../parts/wording.js';
import { useMay } from '../session/session.js';
import { Changes } from './changes.js';
import type { Job } from './job.js';

const TONES = { success: 'good', skipped: 'plain', failure: 'bad' } as const;

const COLUMNS: Columns<ProvisioningLogResponse> = {
  When: ({ activityDateTime }) => <Time at={activityDateTime} />,
  Name: ({ sourceIdentity: { id, identityType, displayName } }) =>
    id && <ObjectLink type={identityType ?? ''} id={id} name={displayName} />,
  Action: ({ provisioningAction: action }) => (action === 'other' ? undefined : inWords(action)),
  Outcome: ({ provisioningStatusInfo: { status } }) => (
    <Status tone={TONES[status]}>{inWords(status)}</Status>
  ),
  Details: ({ provisioningStatusInfo: { status, errorInformation: error }, ...attempt }) => {
    if (status === 'success' && attempt.provisioningAction === 'create') return undefined;
    if (status === 'success') return <Changes of={attempt.modifiedProperties} />;
    const why = error?.reason ?? attempt.provisioningSteps.at(-1)?.description;
    return (
      <Text size="xs">{[why, error?.additionalDetails].filter(Boolean).join(' It said: ')}</Text>
    );
  },
};

export function Attempts({ job }: { job: Job }): ReactNode {
  useRefreshOnAttempts();
  if (!useMay(['AuditLog.Read.All'])) return null;
  return (
    <Section title="Recent attempts">
      <PagedRows
        label="attempts"
        path={withQuery('auditLogs/provisioning', { $filter: `jobId eq '${job.id}'` })}
        columns={COLUMNS}
        empty="The job has made no attempt lately."
      />
    </Section>
  );
}
