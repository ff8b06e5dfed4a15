import { NativeSelect, Stack } from '@mantine/core';
import { useState, type ReactNode } from 'react';
import type { ServicePrincipalResponse, TokenPreviewResponse } from '#schema';
import { withQuery } from '../api/client.js';
import { useRead } from '../api/queries.js';
import { Loaded } from '../parts/loaded.js';
import { ObjectPicker } from '../parts/object-picker.js';
import { Section } from '../parts/page.js';
import { Rows } from '../parts/rows.js';
import { Notice } from '../parts/status.js';
import { useMay } from '../session/session.js';

const PROTOCOLS = [
  { value: 'oidc', label: 'OpenID Connect' },
  { value: 'saml', label: 'SAML' },
  { value: 'wsFed', label: 'WS-Federation' },
];
const USERS = ['user'] as const;

function Result({ refusal, notes, claims }: TokenPreviewResponse): ReactNode {
  if (refusal) {
    return (
      <Notice tone="bad" role="status" title="This user would be refused">
        {refusal.message} {refusal.code && `The error is ${refusal.code}.`}
      </Notice>
    );
  }
  return (
    <>
      {notes.map((note) => (
        <Notice key={note} tone="plain" title={note} />
      ))}
      <Rows
        label="claims"
        items={claims}
        keyOf={({ name }) => name}
        empty="It has no claims."
        columns={{
          Claim: ({ name }) => <span className="literal">{name}</span>,
          Value: ({ values }) =>
            values.map((value, at) => (
              <div key={at} className="literal">
                {value}
              </div>
            )),
        }}
      />
    </>
  );
}

export function TokenPreview({ principal }: { principal: ServicePrincipalResponse }): ReactNode {
  const [forUser, setUser] = useState<string>();
  const [protocol, setProtocol] = useState(
    principal.preferredSingleSignOnMode === 'saml' ? 'saml' : 'oidc',
  );
  const query = useRead<TokenPreviewResponse>(
    forUser && withQuery(`servicePrincipals/${principal.id}/tokenPreview`, { forUser, protocol }),
  );
  if (!useMay(['User.Read.All'])) return null;
  return (
    <Section
      title="Token preview"
      about="What a user's token would say now, from an unknown network. Changes that wait for SYNC are not in it. It signs no one in."
      padded
    >
      <Stack gap="xs">
        <NativeSelect
          label="Token for"
          data={PROTOCOLS}
          value={protocol}
          onChange={({ currentTarget }) => setProtocol(currentTarget.value)}
        />
        <ObjectPicker label="Preview as" kinds={USERS} onPick={(match) => setUser(match?.id)} />
        {forUser && <Loaded query={query}>{(preview) => <Result {...preview} />}</Loaded>}
      </Stack>
    </Section>
  );
}
