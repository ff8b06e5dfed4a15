import { Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { useParams } from 'react-router';
import { CREDENTIAL_WORDS, USUAL_NOTICE_DAYS } from '#domain';
import type { ExpiringCredentialResponse, ExpiringCredentialsResponse } from '#schema';
import { withQuery } from '../api/client.js';
import { useRead } from '../api/queries.js';
import { logPage, ObjectLink, To } from '../parts/links.js';
import { Loaded } from '../parts/loaded.js';
import { Page } from '../parts/page.js';
import { Rows, type Columns } from '../parts/rows.js';
import { Status } from '../parts/status.js';
import { Expiry } from '../parts/time.js';
import { figure } from '../parts/wording.js';
import { DaysField, useDays } from './days.js';
import { FilterForm } from './filter-form.js';

const MOST_LISTED = '500';

const TENANT: Columns<ExpiringCredentialResponse> = {
  Tenant: ({ tenantId, tenantDomain }) => <To page={logPage(tenantId)}>{tenantDomain}</To>,
};

const COLUMNS: Columns<ExpiringCredentialResponse> = {
  Holder: ({ tenantId, holderType, holderId, holderDisplayName }) => (
    <ObjectLink log={tenantId} type={holderType} id={holderId} name={holderDisplayName} />
  ),
  Kind: ({ kind }) => CREDENTIAL_WORDS[kind],
  Name: ({ displayName, id }) => displayName ?? <span className="literal">{id}</span>,
  Expires: ({ endDateTime }) => <Expiry at={endDateTime} />,
  Successor: ({ isReplaced }) =>
    isReplaced ? <Status tone="good">Has one</Status> : <Status tone="warn">None</Status>,
};

/** Outside a tenant, it is about all of them. */
export function ExpiringPage(): ReactNode {
  const { tenant } = useParams();
  const days = useDays(USUAL_NOTICE_DAYS);
  const path = tenant ? 'tenantry/expiringCredentials' : '/ops/v1/expiring-credentials';
  const query = useRead<ExpiringCredentialsResponse>(withQuery(path, { days, $top: MOST_LISTED }));
  return (
    <Page
      title={tenant ? 'Expiring credentials' : 'Expiring in all tenants'}
      about={`Secrets and certificates that expire soon, or did in the last ${USUAL_NOTICE_DAYS} days.`}
    >
      <div className="card">
        <FilterForm read={(form) => Object.fromEntries(form)}>
          <DaysField label="Days ahead" days={days} />
        </FilterForm>
        <Loaded query={query} inset>
          {({ value, '@odata.count': count }) => (
            <>
              <Rows
                label="expiring credentials"
                items={value}
                keyOf={({ tenantId, holderId, id }) => tenantId + holderId + id}
                empty="Nothing expires in that time."
                columns={{ ...(!tenant && TENANT), ...COLUMNS }}
              />
              {count > value.length && (
                <Text size="xs" c="dimmed" px="md" py="xs">
                  These are the first {figure(value.length)} of {figure(count)}.
                </Text>
              )}
            </>
          )}
        </Loaded>
      </div>
    </Page>
  );
}
