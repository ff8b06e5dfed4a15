import { Box, NativeSelect, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { useSearchParams } from 'react-router';
import { INACTIVITIES, INACTIVITY_WORDS, USUAL_INACTIVE_DAYS } from '#domain';
import type { InactiveUserResponse, InactiveUsersResponse } from '#schema';
import { withQuery } from '../api/client.js';
import { useRead } from '../api/queries.js';
import { None } from '../parts/facts.js';
import { ObjectLink } from '../parts/links.js';
import { PagedRows } from '../parts/listing.js';
import { Page } from '../parts/page.js';
import type { Columns } from '../parts/rows.js';
import { Enabled, Status } from '../parts/status.js';
import { Time } from '../parts/time.js';
import { DaysField, useDays } from './days.js';
import { FilterForm } from './filter-form.js';

const PATH = 'tenantry/inactiveUsers';

const STATUSES = [
  { value: '', label: 'Any' },
  ...INACTIVITIES.map((value) => ({ value, label: INACTIVITY_WORDS[value] })),
];

const COLUMNS: Columns<InactiveUserResponse> = {
  Name: ({ id, displayName }) => <ObjectLink type="user" id={id} name={displayName} />,
  'User name': ({ userPrincipalName }) => (
    <Box miw="9.5rem" style={{ overflowWrap: 'anywhere' }}>
      {userPrincipalName}
    </Box>
  ),
  Account: ({ accountEnabled }) => <Enabled is={accountEnabled} />,
  Created: ({ createdDateTime }) => <Time at={createdDateTime} to="day" />,
  'Last sign-in': ({ lastSuccessfulSignInDateTime: last }) =>
    last ? <Time at={last} to="day" /> : <None>None recorded</None>,
  Status: ({ status }) => (
    <Status tone={status === 'inactive' ? 'warn' : 'plain'}>{INACTIVITY_WORDS[status]}</Status>
  ),
};

function RecordsSince(): ReactNode {
  const { data } = useRead<InactiveUsersResponse>(`${PATH}?$top=1`);
  return (
    <Text size="xs" c="dimmed" mih="1.2rem">
      {data && (
        <>
          Nothing is known of sign-ins before <Time at={data.recordsSince} />.
        </>
      )}
    </Text>
  );
}

export function InactivePage(): ReactNode {
  const days = useDays(USUAL_INACTIVE_DAYS);
  const status = useSearchParams()[0].get('status') ?? '';
  return (
    <Page
      title="Inactive users"
      about="Accounts with no successful sign-in in the period. Refreshing a token counts as one."
    >
      <div className="card">
        <FilterForm read={(form) => Object.fromEntries(form)}>
          <DaysField label="Days without a sign-in" days={days} />
          <NativeSelect name="status" label="Status" data={STATUSES} defaultValue={status} />
        </FilterForm>
        <PagedRows<InactiveUserResponse>
          path={withQuery(PATH, { days, status })}
          label="inactive users"
          empty="No account matches."
          columns={COLUMNS}
        />
      </div>
      <RecordsSince />
    </Page>
  );
}
