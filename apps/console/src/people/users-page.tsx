import { Button } from '@mantine/core';
import type { ReactNode } from 'react';
import { Link, useNavigate } from 'react-router';
import { USER_COLUMNS, USER_QUERY } from '#sheets';
import { withQuery } from '../api/client.js';
import type { Send } from '../api/writes.js';
import { byName, SEARCHES } from '../api/searches.js';
import { Create } from '../parts/action.js';
import { ObjectLink } from '../parts/links.js';
import { Listing } from '../parts/listing.js';
import { Page } from '../parts/page.js';
import { Enabled } from '../parts/status.js';
import { WRITES } from '../session/needs.js';
import { useMay } from '../session/session.js';
import { useOrganization } from '../tenants/organization.js';
import {
  PasswordFields,
  passwordProfileIn,
  USER_PROPERTIES,
  UserFields,
  userIn,
  type User,
} from './user-fields.js';

function NewUser(): ReactNode {
  const navigate = useNavigate();
  const domain = useOrganization().data?.verifiedDomains.find(({ isDefault }) => isDefault)?.name;
  const create = (send: Send, form: FormData): Promise<User> => {
    const user = userIn(form);
    return send('POST', 'users', {
      ...user,
      accountEnabled: true,
      mailNickname: user.userPrincipalName?.split('@')[0],
      passwordProfile: passwordProfileIn(form),
    });
  };
  return (
    <Create
      label="New user"
      needs={WRITES.userProperties}
      title="New user"
      confirm="Create"
      done="The user is created."
      run={create}
      then={({ id }) => navigate(id)}
    >
      <UserFields domain={domain} />
      <PasswordFields />
    </Create>
  );
}

export function UsersPage(): ReactNode {
  const actions = useMay(WRITES.userProperties) && (
    <>
      <Button component={Link} to="import" variant="default">
        Import a sheet
      </Button>
      <NewUser />
    </>
  );
  return (
    <Page title="Users" about="The people who can sign in." actions={actions}>
      <Listing<User>
        label="users"
        placeholder="The start of a name, surname or address"
        pathFor={(text) => withQuery(byName(SEARCHES.user(text)), { $select: USER_PROPERTIES })}
        sheet={{ query: USER_QUERY, columns: USER_COLUMNS }}
        empty="This tenant has no users."
        columns={{
          Name: ({ id, displayName }) => <ObjectLink type="user" id={id} name={displayName} />,
          'User name': ({ userPrincipalName }) => userPrincipalName,
          Department: ({ department }) => department,
          Source: ({ onPremisesSyncEnabled }) => (onPremisesSyncEnabled ? 'DirSync' : 'Tenantry'),
          Account: ({ accountEnabled }) => <Enabled is={accountEnabled} />,
        }}
      />
    </Page>
  );
}
