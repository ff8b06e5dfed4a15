import { Box, Button, NativeSelect, Text } from '@mantine/core';
import { useQueryClient } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { meaningOf, methodsInWords, RESULT_WORDS, SECURITY_DEFAULTS_ID } from '#domain';
import type { SignInResponse } from '#schema';
import { withQuery } from '../api/client.js';
import { FilterForm } from '../audit/filter-form.js';
import { PeriodFields, periodIn, usePeriod } from '../audit/period.js';
import { Copyable } from '../parts/facts.js';
import { checkPage, ObjectLink, useLog } from '../parts/links.js';
import { PagedRows } from '../parts/listing.js';
import { Page, Section } from '../parts/page.js';
import { useRemembered } from '../parts/remembered.js';
import { Status } from '../parts/status.js';
import { Time } from '../parts/time.js';
import { useMay } from '../session/session.js';

const PROTOCOLS: Readonly<Record<string, string>> = {
  password: 'Password',
  second_factor: 'Second factor',
  passkey: 'Passkey',
  upstream: 'Federated provider',
  account: 'Account pages',
  wsfed: 'WS-Federation',
  saml: 'SAML 2.0',
  client_credentials: 'Client credentials',
  jwt_bearer: 'Symmetric key',
  oidc: 'OpenID Connect',
  authorization_code: 'Authorization code',
  refresh_token: 'Refresh token',
  device_code: 'Device code',
  password_grant: 'Password grant',
  on_behalf_of: 'On behalf of a user',
};

const OUTCOMES = [
  { value: '', label: 'Any outcome' },
  { value: 'failure', label: 'Failures' },
  { value: 'success', label: 'Successes' },
];

function Outcome({ outcome, code }: SignInResponse): ReactNode {
  if (outcome === 'success') return <Status tone="good">Success</Status>;
  return (
    <>
      <Status tone="bad">{code ?? 'Failure'}</Status>
      <Text size="xs" c="dimmed">
        {meaningOf(code)}
      </Text>
    </>
  );
}

function When({ createdDateTime, ipAddress, traceId }: SignInResponse): ReactNode {
  return (
    <>
      <Time at={createdDateTime} />
      <Text size="xs" c="dimmed">
        {ipAddress && `From ${ipAddress}`}
      </Text>
      <Box c="dimmed" maw="11.5rem">
        <Copyable value={traceId} what="the trace id" />
      </Box>
    </>
  );
}

function By({ protocol, authenticationMethods: methods }: SignInResponse): ReactNode {
  return (
    <>
      {PROTOCOLS[protocol] ?? protocol}
      <Text size="xs" c="dimmed">
        {methods.some((method) => method !== protocol) && `With ${methodsInWords(methods)}`}
      </Text>
    </>
  );
}

function policiesOf({ appliedConditionalAccessPolicies: applied }: SignInResponse): ReactNode {
  if (applied.length === 0) return undefined;
  return applied.map(({ id, displayName, result }) => (
    <div key={id}>
      {id === SECURITY_DEFAULTS_ID ? (
        'Security defaults'
      ) : (
        <ObjectLink
          type="conditionalAccessPolicy"
          id={id}
          name={displayName ?? 'A deleted policy'}
        />
      )}
      <Text size="xs" c="dimmed">
        {RESULT_WORDS[result]}
      </Text>
    </div>
  ));
}

function Records({ appId, userId }: { appId?: string; userId?: string }): ReactNode {
  const [outcome, setOutcome] = useRemembered<string>('outcome', '');
  const period = usePeriod();
  const queries = useQueryClient();
  return (
    <Section
      title="Recent sign-ins"
      about="Newest first. The trace id is also on the error page and in the server's log."
      actions={
        <>
          <NativeSelect
            size="xs"
            aria-label="Outcome"
            data={OUTCOMES}
            value={outcome}
            onChange={(event) => setOutcome(event.currentTarget.value)}
          />
          <Button size="xs" variant="default" onClick={() => void queries.invalidateQueries()}>
            Refresh
          </Button>
        </>
      }
    >
      {!appId && !userId && (
        <FilterForm read={periodIn}>
          <PeriodFields />
        </FilterForm>
      )}
      <PagedRows<SignInResponse>
        path={withQuery('tenantry/signIns', { appId, userId, outcome, ...period })}
        label="sign-ins"
        empty="None has been recorded lately."
        columns={{
          'When, and trace id': (signIn) => <When {...signIn} />,
          Outcome: (signIn) => <Outcome {...signIn} />,
          ...(!userId && {
            User: (each) =>
              each.userId && (
                <Box miw="9.5rem" style={{ overflowWrap: 'anywhere' }}>
                  <ObjectLink type="user" id={each.userId} name={each.userPrincipalName} />
                </Box>
              ),
          }),
          ...(!appId && {
            Application: ({ servicePrincipalId: id, appDisplayName, appId: given }) =>
              id ? <ObjectLink type="servicePrincipal" id={id} name={appDisplayName} /> : given,
          }),
          By: (signIn) => <By {...signIn} />,
          Policies: policiesOf,
        }}
      />
    </Section>
  );
}

export function SignIns(of: { appId: string } | { userId: string }): ReactNode {
  return useMay(['AuditLog.Read.All']) && <Records {...of} />;
}

export function SignInsPage(): ReactNode {
  return (
    <Page
      title="Sign-ins"
      about="These records expire, and are no part of the event log."
      actions={
        <Button component={Link} to={checkPage(useLog())}>
          Check a sign-in URL
        </Button>
      }
    >
      <Records />
    </Page>
  );
}
