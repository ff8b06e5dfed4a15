import { Stack, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import type { SynchronizationSecretsResponse } from '#schema';
import { useRead } from '../api/queries.js';
import { useDelivery } from '../delivery/feeds.js';
import { Facts, None } from '../parts/facts.js';
import { To, useLog } from '../parts/links.js';
import { Loaded } from '../parts/loaded.js';
import { Section } from '../parts/page.js';
import { figure } from '../parts/wording.js';
import { EditConnection, SCOPES, targetIn, TestConnection, type Target } from './connection.js';
import { StartOrPause } from './controls.js';
import { JobState, JobTrouble, Waiting } from './job-state.js';
import { provisioningPage, synchronizationPath, useJob, useMayReadJobs, type Job } from './job.js';

function Summary({ job, target }: { job: Job; target: Target }): ReactNode {
  const query = useDelivery();
  return (
    <Loaded query={query}>
      {({ value, delivering }) => {
        const feed = value.find(({ id }) => id === job.id);
        return (
          <>
            <JobTrouble job={job} feed={feed} delivering={delivering} />
            <Facts
              of={{
                State: <JobState job={job} feed={feed} delivering={delivering} />,
                Waiting: <Waiting feed={feed} />,
                'SCIM address': target.address && <span className="literal">{target.address}</span>,
                Token: target.hasToken ? 'Stored' : <None>None</None>,
                Sends: SCOPES[target.syncAll],
                'Removal limit': `${figure(job.removalLimit)} an hour`,
              }}
            />
          </>
        );
      }}
    </Loaded>
  );
}

interface JobSectionProps {
  readonly principalId: string;
  /** On the job's own page, it has another title and needs no link to that page. */
  readonly isOnOwnPage?: boolean;
}

function ReadableJob({ principalId, isOnOwnPage }: JobSectionProps): ReactNode {
  const page = provisioningPage(useLog(), principalId);
  const { query, job } = useJob(principalId);
  const secrets = useRead<SynchronizationSecretsResponse>(
    `${synchronizationPath(principalId)}/secrets`,
  );
  const target = secrets.data && targetIn(secrets.data);
  const isReady = job && target?.address;
  return (
    <Section
      title={isOnOwnPage ? 'Job' : 'Provisioning'}
      about="Creates, updates and disables accounts at the application, through SCIM."
      padded
      actions={
        query.data !== undefined &&
        target && (
          <>
            <EditConnection principalId={principalId} job={job} target={target} />
            {isReady && <TestConnection job={job} />}
            {isReady && <StartOrPause job={job} />}
          </>
        )
      }
    >
      <Loaded<unknown> query={query.isSuccess ? secrets : query}>
        {() =>
          job && target ? (
            <Stack gap="sm">
              <Summary job={job} target={target} />
              {!isOnOwnPage && (
                <Text size="sm">
                  <To page={page}>Preview, mappings and recent attempts</To>
                </Text>
              )}
            </Stack>
          ) : (
            <Text size="sm">No accounts are provisioned to it.</Text>
          )
        }
      </Loaded>
    </Section>
  );
}

export function JobSection(props: JobSectionProps): ReactNode {
  return useMayReadJobs() && <ReadableJob {...props} />;
}
