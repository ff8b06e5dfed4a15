import { NativeSelect } from '@mantine/core';
import type { ReactNode } from 'react';
import type { RegistrationDetailsResponse } from '#schema';
import { withQuery } from '../api/client.js';
import { ObjectLink } from '../parts/links.js';
import { PagedRows } from '../parts/listing.js';
import { Page, Section } from '../parts/page.js';
import { useRemembered } from '../parts/remembered.js';
import { Status } from '../parts/status.js';

const REPORT = 'reports/authenticationMethods/userRegistrationDetails';

const WITHOUT = 'isMfaRegistered eq false';
const FILTERS = [
  { value: WITHOUT, label: 'Without a second factor' },
  { value: 'isMfaRegistered eq true', label: 'With a second factor' },
  { value: '', label: 'All' },
];

const NAMES = {
  softwareOneTimePasscode: 'Authenticator app',
  passKeyDeviceBound: 'Passkey',
  passKeySynced: 'Synced passkey',
  temporaryAccessPass: 'Access pass',
};

export function SecondFactorsPage(): ReactNode {
  const [filter, setFilter] = useRemembered<string>('second factors', WITHOUT);
  return (
    <Page
      title="Second factors"
      about="Who has an authenticator app or a passkey, and who has neither."
    >
      <Section
        title="Enabled users"
        about="A federated user may have a second factor at their provider, which is not known here."
        actions={
          <NativeSelect
            size="xs"
            aria-label="Which users"
            data={FILTERS}
            value={filter}
            onChange={(event) => setFilter(event.currentTarget.value)}
          />
        }
      >
        <PagedRows<RegistrationDetailsResponse>
          path={withQuery(REPORT, { $filter: filter })}
          label="users"
          empty={`${filter === WITHOUT ? 'Every' : 'No'} enabled user has a second factor.`}
          columns={{
            Name: ({ id, userDisplayName }) => (
              <ObjectLink type="user" id={id} name={userDisplayName} />
            ),
            'User name': ({ userPrincipalName }) => userPrincipalName,
            Administrator: ({ isAdmin }) => (isAdmin ? 'Yes' : 'No'),
            'Second factor': ({ isMfaRegistered, isAdmin }) =>
              isMfaRegistered ? (
                <Status tone="good">Registered</Status>
              ) : (
                <Status tone={isAdmin ? 'bad' : 'warn'}>None</Status>
              ),
            Methods: ({ methodsRegistered }) =>
              methodsRegistered.map((each) => NAMES[each]).join(', ') || undefined,
          }}
        />
      </Section>
    </Page>
  );
}
