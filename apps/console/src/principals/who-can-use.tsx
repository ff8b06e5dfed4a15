import { TextInput } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import type { ReactNode } from 'react';
import { ACCESS_REASONS, waysInWords } from '#domain';
import type { AccessResponse, ApplicationAccessResponse, UserAccessResponse } from '#schema';
import { withQuery } from '../api/client.js';
import { None } from '../parts/facts.js';
import { ObjectLink } from '../parts/links.js';
import { PagedRows, TYPING_MS } from '../parts/listing.js';
import { Section } from '../parts/page.js';
import { useRemembered } from '../parts/remembered.js';
import type { Columns } from '../parts/rows.js';
import { Status } from '../parts/status.js';

const VERDICT: Columns<AccessResponse> = {
  Admitted: ({ isAdmitted }) => (
    <Status tone={isAdmitted ? 'good' : 'bad'}>{isAdmitted ? 'Yes' : 'No'}</Status>
  ),
  Why: ({ reason }) => ACCESS_REASONS[reason],
  Roles: (access) =>
    access.assignmentCount === 0
      ? undefined
      : waysInWords(access).map((words, index) => <div key={index}>{words}</div>),
};

interface AccessProps<Item> {
  readonly title: string;
  readonly label: string;
  readonly path: string;
  readonly columns: Columns<Item>;
}

function Access<Item extends AccessResponse & { id: string }>(props: AccessProps<Item>): ReactNode {
  const { title, label, path, columns } = props;
  const [typed, setTyped] = useRemembered<string>(`time of ${label}`, '');
  const [local] = useDebouncedValue(typed, TYPING_MS);
  // A time that cannot be read goes to the server as it is, which says so.
  const asOf = local && ((new Date(local).toJSON() as string | null) ?? local);
  const about = asOf
    ? 'As the directory was at that time.'
    : 'As the directory is now. New access waits for SYNC.';
  return (
    <Section
      title={title}
      about={`${about} Conditional access or a missing consent may still stop a user.`}
      actions={
        <TextInput
          type="datetime-local"
          size="xs"
          step={1}
          max="9999-12-30T23:59"
          label="At an earlier time"
          value={typed}
          onChange={(event) => setTyped(event.currentTarget.value)}
        />
      }
    >
      <PagedRows<Item>
        key={asOf}
        path={withQuery(path, { asOf })}
        label={label}
        empty={asOf ? 'There were none.' : 'There are none.'}
        columns={{ ...columns, ...VERDICT }}
      />
    </Section>
  );
}

export function WhoCanUse({ principalId }: { principalId: string }): ReactNode {
  return (
    <Access<UserAccessResponse>
      title="Who can use it"
      label="users with access"
      path={`servicePrincipals/${principalId}/userAccess`}
      columns={{
        User: ({ id, displayName }) => <ObjectLink type="user" id={id} name={displayName} />,
        'User name': ({ userPrincipalName }) => <None>{userPrincipalName}</None>,
      }}
    />
  );
}

export function WhatUserCanUse({ userId }: { userId: string }): ReactNode {
  return (
    <Access<ApplicationAccessResponse>
      title="What they can use"
      label="applications within reach"
      path={`users/${userId}/applicationAccess`}
      columns={{
        Application: ({ id, displayName }) => (
          <ObjectLink type="servicePrincipal" id={id} name={displayName} />
        ),
      }}
    />
  );
}
