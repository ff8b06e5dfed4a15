import { TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { useNavigate } from 'react-router';
import type { NewTenantResponse, TenantResponse } from '#schema';
import { SEARCHES } from '../api/searches.js';
import { Create } from '../parts/action.js';
import { None } from '../parts/facts.js';
import { textOf } from '../parts/form-values.js';
import { logPage, To } from '../parts/links.js';
import { Listing } from '../parts/listing.js';
import { Page } from '../parts/page.js';
import { Time } from '../parts/time.js';
import { RestoreTenant } from './backup.js';

function NewTenant(): ReactNode {
  const navigate = useNavigate();
  return (
    <Create
      label="New tenant"
      title="New tenant"
      about="It starts with an administrator, and a client that holds every permission."
      confirm="Create"
      pending="It is not live yet. No one can sign in to it until SYNC has applied it."
      run={(send, form) =>
        send<NewTenantResponse>('POST', '/ops/v1/tenants', {
          displayName: textOf(form, 'displayName'),
          domain: textOf(form, 'domain'),
        })
      }
      outcome={({ admin, client }) => ({
        title: 'The tenant is created',
        shownOnce: {
          Administrator: admin.userPrincipalName,
          Password: admin.password,
          'Client id': client.clientId,
          'Client secret': client.clientSecret,
        },
      })}
      then={({ id }) => navigate(logPage(id))}
    >
      <TextInput name="displayName" label="Name" required data-autofocus />
      <TextInput
        name="domain"
        label="Domain"
        description="It counts as verified."
        placeholder="corp.example"
        required
      />
    </Create>
  );
}

export function TenantsPage(): ReactNode {
  return (
    <Page
      title="Tenants"
      about="Each is a directory of its own."
      actions={
        <>
          <RestoreTenant />
          <NewTenant />
        </>
      }
    >
      <Listing<TenantResponse>
        label="tenants"
        placeholder="The start of a name or of any domain, or an id"
        pathFor={SEARCHES.tenant}
        empty="There are no tenants yet. Create the first."
        columns={{
          Name: ({ id, displayName }) => <To page={logPage(id)}>{displayName}</To>,
          Domain: ({ domain }) => domain,
          Id: ({ id }) => <span className="literal">{id}</span>,
          Delay: ({ syncDelay }) => syncDelay ?? <None>The server’s</None>,
          Created: ({ createdDateTime }) => <Time at={createdDateTime} to="day" />,
        }}
      />
    </Page>
  );
}
