import { Text } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Collection, ProvisionedAccount as Account } from '#schema';
import { useRead } from '../api/queries.js';
import { To, useLog } from '../parts/links.js';
import { Loaded } from '../parts/loaded.js';
import { Section } from '../parts/page.js';
import { Rows } from '../parts/rows.js';
import { Status, type Tone } from '../parts/status.js';
import { Time } from '../parts/time.js';
import { provisioningPage, useMayReadJobs } from './job.js';

const ACCOUNTS: Record<Account['account'], string> = {
  active: 'Active',
  disabled: 'Disabled',
  none: 'Not created',
  unknown: 'Not confirmed',
};

function stateOf({ pending, lastAttempt, jobStatus, inScope }: Account): [Tone, string] {
  if (lastAttempt?.status === 'failure') return ['bad', 'The last attempt failed'];
  if (!pending) return inScope ? ['good', 'Up to date'] : ['plain', 'No longer assigned'];
  if (jobStatus === 'Active') return ['busy', 'A change is waiting'];
  if (jobStatus === 'Quarantine') return ['bad', 'Waiting: the job needs attention'];
  return ['warn', 'Waiting: the job is not running'];
}

function State(account: Account): ReactNode {
  const [tone, words] = stateOf(account);
  return (
    <>
      <Status tone={tone}>{words}</Status>{' '}
      <Text size="xs" c="dimmed">
        {account.lastAttempt?.error}
      </Text>
    </>
  );
}

export function UserAccounts({ userId }: { userId: string }): ReactNode {
  const [log, mayRead] = [useLog(), useMayReadJobs()];
  const path = mayRead ? `users/${userId}/provisionedAccounts` : undefined;
  const query = useRead<Collection<Account>>(path, {
    refetchInterval: ({ state }) =>
      state.data?.value.some(({ pending }) => pending) ? 2000 : 10_000,
  });
  if (!mayRead) return null;
  return (
    <Section title="Accounts at applications" about="As each provisioning job last left them.">
      <Loaded query={query} inset>
        {({ value }) => (
          <Rows
            label="accounts at applications"
            items={value}
            keyOf={({ jobId }) => jobId}
            empty="No job provisions this user."
            columns={{
              Application: ({ servicePrincipalId, applicationName }) => (
                <To page={provisioningPage(log, servicePrincipalId)}>
                  {applicationName ?? servicePrincipalId}
                </To>
              ),
              Account: ({ account }) => ACCOUNTS[account],
              State,
              'Last attempt': ({ lastAttempt }) => lastAttempt && <Time at={lastAttempt.time} />,
            }}
          />
        )}
      </Loaded>
    </Section>
  );
}
