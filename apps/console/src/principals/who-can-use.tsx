import { TextInput } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { useMemo, type ReactNode } from 'react';
import { ACCESS_REASONS, waysInWords, withoutBareDate } from '#domain';
import type { AccessResponse, ApplicationAccessResponse, UserAccessResponse } from '#schema';
import { withQuery } from '../api/client.js';
import { serverNow } from '../api/server-clock.js';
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

/** A time of day is the viewer's own. What cannot be read goes to the server, which says so. */
function momentOf(local: string): string {
  if (!local.includes('T')) return withoutBareDate(local, serverNow());
  return new Date(local).toJSON() ?? local;
}

function Access<Item extends AccessResponse & { id: string }>(props: AccessProps<Item>): ReactNode {
  const { title, label, path, columns } = props;
  const [day, setDay] = useRemembered<string>(`day of ${label}`, '');
  const [time, setTime] = useRemembered<string>(`time of ${label}`, '');
  const [local] = useDebouncedValue(day && time ? `${day}T${time}` : day, TYPING_MS);
  const asOf = useMemo(() => momentOf(local), [local]);
  const about = asOf
    ? `As the directory was at ${asOf.replace(/T(.{8}).*Z$/, ' $1 UTC')}.`
    : 'As the directory is now. New access waits for SYNC.';
  return (
    <Section
      title={title}
      about={`${about} Conditional access or a missing consent may still stop a user.`}
      actions={
        <>
          <TextInput
            type="date"
            size="xs"
            max="9999-12-30"
            label="On an earlier day"
            value={day}
            onChange={(event) => setDay(event.currentTarget.value)}
          />
          <TextInput
            type="time"
            size="xs"
            step={1}
            label="At (optional)"
            disabled={!day}
            value={time}
            onChange={(event) => setTime(event.currentTarget.value)}
          />
        </>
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
