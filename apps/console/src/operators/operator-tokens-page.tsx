import { TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Collection, NewOperatorTokenResponse, OperatorTokenResponse } from '#schema';
import { useRead } from '../api/queries.js';
import { Action, Create } from '../parts/action.js';
import { textOf } from '../parts/form-values.js';
import { Loaded } from '../parts/loaded.js';
import { Page } from '../parts/page.js';
import { Rows, type Columns } from '../parts/rows.js';
import { Status } from '../parts/status.js';
import { Time } from '../parts/time.js';
import { useSession } from '../session/session.js';

const PATH = '/ops/v1/operator-tokens';

function NewToken(): ReactNode {
  const works = 'The token works now.';
  return (
    <Create
      label="New token"
      title="New operator token"
      about="It opens every tenant, as the server's own token does, but cannot make other tokens."
      confirm="Create"
      pending={works}
      run={(send, form) =>
        send<NewOperatorTokenResponse>('POST', PATH, { name: textOf(form, 'name') })
      }
      outcome={({ name, token }) => ({
        title: `The token ${name} is made`,
        shownOnce: { Token: token },
      })}
    >
      <TextInput
        name="name"
        label="Name"
        description="Small letters, digits, dots and hyphens. The log keeps it for good."
        maxLength={40}
        autoComplete="off"
        required
        data-autofocus
      />
    </Create>
  );
}

function Revoke({ name }: OperatorTokenResponse): ReactNode {
  // The directory reads tokens from the log itself, so a revocation does not wait for SYNC.
  const revoked = 'The token is revoked.';
  return (
    <Action
      label="Revoke"
      small
      look="danger"
      title={`Revoke ${name}?`}
      about="It stops working at once, and so do its console sessions. Its name is not used again."
      done={revoked}
      pending={revoked}
      run={(send) => send('DELETE', `${PATH}/${name}`)}
    />
  );
}

const COLUMNS: Columns<OperatorTokenResponse> = {
  Name: ({ name }) => name,
  State: ({ revokedDateTime: revoked }) => (
    <Status tone={revoked ? 'plain' : 'good'}>{revoked ? 'Revoked' : 'Active'}</Status>
  ),
  Created: ({ createdDateTime }) => <Time at={createdDateTime} />,
  Revoked: ({ revokedDateTime }) => revokedDateTime && <Time at={revokedDateTime} />,
  Actions: (token) => !token.revokedDateTime && <Revoke {...token} />,
};

export function OperatorTokensPage(): ReactNode {
  const query = useRead<Collection<OperatorTokenResponse>>(PATH);
  const { tokenName } = useSession().viewer;
  return (
    <Page
      title="Operator tokens"
      about="With a token for each operator, History says which one acted. Only the server's own token can make them."
      actions={!tokenName && <NewToken />}
    >
      <div className="card">
        <Loaded query={query} inset>
          {({ value }) => (
            <Rows
              label="operator tokens"
              items={value}
              keyOf={({ id }) => id}
              empty="There is no named token yet."
              columns={COLUMNS}
            />
          )}
        </Loaded>
      </div>
    </Page>
  );
}
