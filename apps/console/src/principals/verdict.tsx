import { Stack } from '@mantine/core';
import type { ReactNode } from 'react';
import { meaningOf, DEFAULT_APP_ROLE_ID } from '#domain';
import type { Collection, LogStatusResponse, SignInResponse } from '#schema';
import { withQuery } from '../api/client.js';
import { LIVE, useRead } from '../api/queries.js';
import { useNow } from '../api/server-clock.js';
import { checkPage, To, useLog } from '../parts/links.js';
import { Loaded } from '../parts/loaded.js';
import { Notice } from '../parts/status.js';
import { Relative } from '../parts/time.js';
import { counted, duration } from '../parts/wording.js';
import { useMay } from '../session/session.js';
import { Order } from '../sync/controls.js';
import { useLogStatus } from '../sync/statuses.js';
import { Parked, Quiet, WorkerSeen } from '../sync/troubles.js';
import { diagnose, type Evidence, type Finding } from './diagnosis.js';
import { PolicyNotice } from './policy-notice.js';

const PLAIN_FINDINGS = {
  disabled: ['bad', 'It cannot sign in: it is disabled', 'Enable it, which waits for the delay.'],
  orphaned: [
    'bad',
    'It cannot sign in: its application is gone',
    'The application was deleted, or its home tenant no longer offers it to others.',
  ],
  noReplyUrl: [
    'bad',
    'Users cannot sign in: it has no reply URL',
    'Add the URL to which tokens are posted. Until then, sign-in ends in ACS50011 or AADSTS50011.',
  ],
  clientOnly: [
    'plain',
    'It has no reply URL, so it can only sign in as itself',
    'That suits a daemon. To sign users in, add a reply URL.',
  ],
  deviceOnly: [
    'plain',
    'It has no reply URL, so users sign in to it only by a device code or the password grant',
    'That suits a command-line tool. To sign users in by a redirect, add a redirect URI.',
  ],
  apiOnly: [
    'plain',
    'It has no reply URL, so users cannot sign in to it directly',
    'That suits an API, which its clients get tokens for.',
  ],
  noSigningKey: [
    'bad',
    'Users cannot sign in by SAML: it has no active certificate that is valid today',
    'Stage a signing certificate and activate it. Until then, sign-in ends in AADSTS50146.',
  ],
  noEncryptionKey: [
    'bad',
    'Users cannot sign in by SAML: its encryption certificate is gone or not valid today',
    "Add the application's current certificate, and choose it. Until then, sign-in ends in AADSTS50003.",
  ],
  noRequestKey: [
    'bad',
    'Users cannot sign in: it requires signed requests, and has no valid certificate to check them',
    "Add the application's current certificate to it. Until then, sign-in ends in AADSTS76023.",
  ],
  nobodyAssigned: [
    'bad',
    'Users cannot sign in: it requires an assignment, and no one has one',
    'Assign a user or a group. Until then, sign-in ends in AADSTS50105.',
  ],
  credentialsExpired: [
    'warn',
    'None of its credentials is valid today',
    'It cannot get a token as itself, or redeem a code as a web client. WS-Federation needs no credential.',
  ],
  realmWaiting: [
    'busy',
    'Its names are waiting for SYNC',
    'They are in the system log, which SYNC follows separately.',
  ],
} as const;

function Found({ finding, sync }: { finding: Finding; sync: LogStatusResponse }): ReactNode {
  const now = useNow();
  const log = sync.tenantId;
  if (!('count' in finding)) {
    if (finding.kind === 'parked') return <Parked lag={sync} name="Its tenant" />;
    if (finding.kind === 'silent') {
      return (
        <Quiet title="It is provisioned, but SYNC has gone quiet" seenAt={sync.workerSeenAt} />
      );
    }
    const [tone, title, advice] = PLAIN_FINDINGS[finding.kind];
    return (
      <Notice tone={tone} title={title}>
        {advice}
      </Notice>
    );
  }
  const { kind, isNew, count, dueAt } = finding;
  const lead = isNew
    ? 'It cannot sign in yet'
    : `${counted(count, 'change')} to it ${count === 1 ? 'is' : 'are'} not live yet`;
  const left = Date.parse(dueAt) - now;
  switch (kind) {
    case 'held':
      return (
        <Notice
          tone="warn"
          title={`${lead}: SYNC is paused`}
          action={<Order log={log} order="Resume" small />}
        >
          The operator is holding delayed changes.
        </Notice>
      );
    case 'overdue':
      return (
        <Notice tone="bad" title={`${lead}: SYNC is behind`}>
          <WorkerSeen at={sync.workerSeenAt} />
        </Notice>
      );
    case 'waiting':
      return (
        <Notice
          tone="busy"
          title={`${lead}: waiting for SYNC, ${left >= 500 ? `live in ${duration(left)}` : 'due now'}`}
          action={<Order log={log} order="Flush" small />}
        >
          This is on schedule. Grants wait out the provisioning delay, set to “{sync.syncDelay}”.
        </Notice>
      );
  }
}

export function LatestFailure({ appId }: { appId: string }): ReactNode {
  const path = useMay(['AuditLog.Read.All']) ? `tenantry/signIns?appId=${appId}&$top=1` : undefined;
  const latest = useRead<Collection<SignInResponse>>(path, LIVE).data?.value[0];
  if (latest?.outcome !== 'failure') return null;
  return (
    <Notice tone="warn" title={`Its latest sign-in failed with ${latest.code}`}>
      {meaningOf(latest.code) ?? 'It was refused'}, <Relative at={latest.createdDateTime} />. Trace
      id {latest.traceId}.
    </Notice>
  );
}

/** More roles than this would not fit a filter, and then any assignment is taken to admit. */
const MOST_FILTERED_ROLES = 40;

/** Returns the path to one assignment that admits someone, which one of a disabled role does not. */
function admittingAssignment({ id, appRoles }: Evidence['principal']): string {
  const ids = [DEFAULT_APP_ROLE_ID, ...appRoles.flatMap((role) => (role.isEnabled ? role.id : []))];
  const $filter = ids.length > MOST_FILTERED_ROLES ? '' : `appRoleId in ('${ids.join("','")}')`;
  return withQuery(`servicePrincipals/${id}/appRoleAssignedTo`, { $filter, $top: '1' });
}

/** Answers "why can't this application sign in yet?" */
export function Verdict(known: Omit<Evidence, 'sync' | 'hasAssignments' | 'now'>): ReactNode {
  const { appId } = known.principal;
  const now = useNow();
  const status = useLogStatus(useLog());
  const assigned = useRead<Collection<unknown>>(admittingAssignment(known.principal), LIVE);
  const shown = (sync: LogStatusResponse, hasAssignments: boolean): ReactNode => {
    const findings = diagnose({ ...known, sync, hasAssignments, now });
    if (findings.length === 0) {
      return (
        <Notice tone="good" title="It is ready for sign-in">
          It is enabled, it has a reply URL, and every change to it is live.{' '}
          {known.principal.preferredSingleSignOnMode === 'saml' ? (
            'A SAML request must still name one of its names and reply URLs.'
          ) : (
            <>
              For OpenID Connect, you can also{' '}
              <To page={checkPage(sync.tenantId)}>check a sign-in URL</To>.
            </>
          )}
        </Notice>
      );
    }
    return findings.map((finding) => <Found key={finding.kind} finding={finding} sync={sync} />);
  };
  return (
    <Stack component="section" aria-label="Can it sign in?" gap="xs">
      <Loaded query={status}>
        {(sync) => <Loaded query={assigned}>{({ value }) => shown(sync, value.length > 0)}</Loaded>}
      </Loaded>
      <PolicyNotice appId={appId} />
      <LatestFailure appId={appId} />
    </Stack>
  );
}
