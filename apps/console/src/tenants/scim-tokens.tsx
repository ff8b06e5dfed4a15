import { Box, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { SCIM_TOKEN_PERMISSIONS } from '#domain';
import type { Collection, NewScimTokenResponse, ScimTokenResponse } from '#schema';
import { useRead } from '../api/queries.js';
import { Action } from '../parts/action.js';
import { Copyable, Facts } from '../parts/facts.js';
import { textOf } from '../parts/form-values.js';
import { Loaded } from '../parts/loaded.js';
import { Section } from '../parts/page.js';
import { Rows } from '../parts/rows.js';
import { Time } from '../parts/time.js';
import { WRITES } from '../session/needs.js';
import { holdsAll, useMay, useSession } from '../session/session.js';

const PATH = 'tenantry/scimTokens';

function CreateToken(): ReactNode {
  const { viewer } = useSession();
  return (
    <Action
      label="New SCIM token"
      small
      needs={WRITES.scimToken}
      hidden={!holdsAll(viewer, SCIM_TOKEN_PERMISSIONS)}
      title="Create a SCIM token"
      about="Whoever has it can read every user and group, and create, change and delete those that hold no role. It works until you revoke it."
      confirm="Create"
      run={(send, form) =>
        send<NewScimTokenResponse>('POST', PATH, { displayName: textOf(form, 'displayName') })
      }
      pending=""
      outcome={({ url, token }) => ({
        title: 'The token is created',
        shownOnce: { URL: url, Token: token },
      })}
    >
      <TextInput name="displayName" label="Name" required data-autofocus />
    </Action>
  );
}

function Revoke({ token }: { token: ScimTokenResponse }): ReactNode {
  // The directory checks these tokens itself, so the words hold even while SYNC is behind.
  const done = 'The token is revoked.';
  return (
    <Action
      label="Revoke"
      small
      look="danger"
      needs={WRITES.scimToken}
      title={`Revoke the token ${token.displayName}?`}
      about="It stops working at once. The users and groups that it wrote stay."
      done={done}
      pending={done}
      run={(send) => send('DELETE', `${PATH}/${token.id}`)}
    />
  );
}

function Tokens({ tokens }: { tokens: readonly ScimTokenResponse[] }): ReactNode {
  const url = tokens[0]?.url;
  return (
    <>
      {url && (
        <Box px="md" pb="sm">
          <Facts of={{ URL: <Copyable value={url} what="the SCIM URL" /> }} />
        </Box>
      )}
      <Rows
        label="SCIM tokens"
        items={tokens}
        keyOf={({ id }) => id}
        empty="There are no SCIM tokens."
        columns={{
          Name: ({ displayName }) => displayName,
          'Ends in': ({ hint }) => <span className="literal">{hint}</span>,
          Created: ({ createdDateTime }) => <Time at={createdDateTime} />,
          Actions: (token) => <Revoke token={token} />,
        }}
      />
    </>
  );
}

export function ScimTokens(): ReactNode {
  const mayRead = useMay(['Application.Read.All']);
  const query = useRead<Collection<ScimTokenResponse>>(mayRead ? PATH : undefined);
  if (!mayRead) return null;
  return (
    <Section
      title="SCIM tokens"
      about="With one, another identity provider keeps this tenant's users and groups up to date."
      actions={<CreateToken />}
    >
      <Loaded query={query} inset>
        {({ value }) => <Tokens tokens={value} />}
      </Loaded>
    </Section>
  );
}
