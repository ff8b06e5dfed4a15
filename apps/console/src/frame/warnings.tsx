import { Stack } from '@mantine/core';
import type { ReactNode } from 'react';
import { useLocation, useParams } from 'react-router';
import type { ProblemResponse } from '#schema';
import { UnprotectedNotice } from '../access/security-defaults.js';
import { useIsServerSilent } from '../api/slow-reads.js';
import { deliveryPage, logPage, To, useLog } from '../parts/links.js';
import { Notice } from '../parts/status.js';
import { counted } from '../parts/wording.js';
import { WRITES } from '../session/needs.js';
import { useMay, useSession } from '../session/session.js';
import { useLogStatus, useOverallStatus } from '../sync/statuses.js';
import { BadDaysNotice } from '../tenants/bad-days.js';

const PROBLEM_TITLES: Record<ProblemResponse['kind'], string> = {
  channel: 'Events are not getting through the channel',
  clock: 'A clock may be wrong',
  delivery: 'Nothing is being delivered',
  store: 'A store is missing or out of order',
};

function Problems(): ReactNode {
  const { pathname } = useLocation();
  const hasOwnNotice = pathname === deliveryPage(useLog());
  const problems = useOverallStatus().data?.problems ?? [];
  return problems
    .filter(({ kind }) => kind !== 'delivery' || !hasOwnNotice)
    .map(({ kind, message }) => (
      <Notice key={kind + message} tone="bad" title={PROBLEM_TITLES[kind]}>
        {message}
      </Notice>
    ));
}

function NotLive(): ReactNode {
  const log = useLog();
  const { data, error } = useLogStatus(log);
  if (error || !data?.overdue) return null;
  return (
    <Notice tone="warn" title={`SYNC has not applied ${counted(data.overdue, 'change')} in time`}>
      This page shows what is stored, and sign-in still goes by what was there before.{' '}
      <To page={logPage(log)}>See what is waiting</To>
    </Notice>
  );
}

/** Says, above any page, when a part is broken, or what the page shows may not be in force. */
export function Warnings(): ReactNode {
  const { tenant } = useParams();
  const { pathname } = useLocation();
  const isOperator = useMay('operator');
  const isAboutSync = ['/sync', logPage(useLog())].includes(pathname);
  const mayProtect = useMay(WRITES.conditionalAccess);
  const { testMode } = useSession();
  const isSilent = useIsServerSilent();
  return (
    <Stack className="warnings" gap="xs">
      {testMode && (
        <Notice tone="warn" role="status" title="Test mode is on">
          The operator can get any user&apos;s token without a password. Keep no real accounts here.
        </Notice>
      )}
      {isSilent && (
        <Notice tone="warn" role="status" title="The server is not answering">
          What this page shows may be out of date.
        </Notice>
      )}
      {isOperator && <Problems />}
      {!isAboutSync && (tenant !== undefined || isOperator) && <NotLive />}
      {tenant !== undefined && <BadDaysNotice tenant={tenant} />}
      {tenant !== undefined && pathname === logPage(tenant) && mayProtect && <UnprotectedNotice />}
    </Stack>
  );
}
