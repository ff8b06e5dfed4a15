import { Fragment, type ReactNode } from 'react';
import { ACCESS_PATHS, controlsInWords, outlineOf, type ShownPolicy } from '#domain';
import type { Collection } from '#schema';
import { accessPage, READS_RULES } from '../access/rules.js';
import { LIVE, useRead } from '../api/queries.js';
import { To, useLog } from '../parts/links.js';
import { Notice } from '../parts/status.js';
import { useMay } from '../session/session.js';

const MOST_NAMED = 5;

function covers(policy: ShownPolicy, appId: string): boolean {
  const { includeApplications: included, excludeApplications: excluded } = outlineOf(policy);
  const isIncluded = included.includes('All') || included.includes(appId);
  return policy.state === 'enabled' && isIncluded && !excluded.includes(appId);
}

/** Names the enforced policies that cover an application, to those who may read policies. */
export function PolicyNotice({ appId }: { appId: string }): ReactNode {
  const page = accessPage(useLog());
  const path = useMay(READS_RULES) ? ACCESS_PATHS.policies : undefined;
  const all = useRead<Collection<ShownPolicy>>(path, LIVE).data?.value ?? [];
  const covering = all.filter((policy) => covers(policy, appId));
  if (covering.length === 0) return null;
  const mayBlock = covering.some((policy) => outlineOf(policy).grant === 'block');
  return (
    <Notice
      tone={mayBlock ? 'warn' : 'plain'}
      title={`Conditional access may ${mayBlock ? 'block' : 'ask more of'} its users`}
    >
      {covering.slice(0, MOST_NAMED).map((policy) => (
        <Fragment key={policy.id}>
          <To page={`${page}/${policy.id}`}>{policy.displayName}</To>:{' '}
          {controlsInWords(outlineOf(policy))}.{' '}
        </Fragment>
      ))}
      {covering.length > MOST_NAMED && 'Other policies cover it too. '}
      <To page={`${page}/what-if`}>What If</To> says which apply to one user.
    </Notice>
  );
}
