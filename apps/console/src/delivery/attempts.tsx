import { Text } from '@mantine/core';
import { useEffect, type ReactNode } from 'react';
import type { ProvisioningLogResponse as Attempt } from '#schema';
import { queryClient } from '../api/queries.js';
import { ObjectLink } from '../parts/links.js';
import { PagedRows } from '../parts/listing.js';
import { Section } from '../parts/page.js';
import { Status } from '../parts/status.js';
import { Time } from '../parts/time.js';
import { inWords } from '../parts/wording.js';
import { useMay } from '../session/session.js';
import { useDelivery } from './feeds.js';

const PATH = 'auditLogs/provisioning';
const RESULTS = {
  success: ['good', 'Succeeded'],
  skipped: ['plain', 'Skipped'],
  failure: ['bad', 'Failed'],
} as const;

function resultOf({ provisioningStatusInfo: { status, errorInformation } }: Attempt): ReactNode {
  const [tone, words] = RESULTS[status];
  return (
    <>
      <Status tone={tone}>{words}</Status> {errorInformation?.reason}{' '}
      <Text size="xs" c="dimmed">
        {errorInformation?.additionalDetails}
      </Text>
    </>
  );
}

/** The log is read again whenever the status shows that a job has tried something. */
export function useRefreshOnAttempts(): void {
  const jobs = useDelivery().data?.value.filter(({ kind }) => kind === 'provisioning');
  const latest = jobs?.map(({ lastSuccessAt, lastErrorAt }) => [lastSuccessAt, lastErrorAt]).join();
  useEffect(() => {
    if (!latest) return;
    void queryClient.invalidateQueries({
      predicate: ({ queryKey }) => String(queryKey[1]).includes(PATH),
    });
  }, [latest]);
}

/** The attempts of all of the tenant's jobs. */
export function Attempts(): ReactNode {
  useRefreshOnAttempts();
  if (!useMay(['AuditLog.Read.All'])) return null;
  return (
    <Section title="Recent attempts" about="What provisioning jobs have tried, newest first.">
      <PagedRows<Attempt>
        path={PATH}
        label="attempts"
        empty="Nothing has been tried in the last 30 days."
        columns={{
          Time: ({ activityDateTime }) => <Time at={activityDateTime} />,
          Application: ({ servicePrincipal: { id, displayName } }) =>
            id && <ObjectLink type="servicePrincipal" id={id} name={displayName} />,
          Object: ({ sourceIdentity: { id, identityType, displayName } }) =>
            id && <ObjectLink type={identityType ?? ''} id={id} name={displayName} />,
          Action: ({ provisioningAction }) => inWords(provisioningAction),
          Result: resultOf,
        }}
      />
    </Section>
  );
}
