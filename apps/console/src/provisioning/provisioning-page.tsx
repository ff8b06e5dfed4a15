import type { ReactNode } from 'react';
import type { ServicePrincipalResponse } from '#schema';
import { useRead } from '../api/queries.js';
import { UnlessGone } from '../history/deletion.js';
import { ObjectLink, usePathId } from '../parts/links.js';
import { Page } from '../parts/page.js';
import { Notice } from '../parts/status.js';
import { Attempts } from './attempts.js';
import { DeleteJob, Restart } from './controls.js';
import { Differences } from './differences.js';
import { JobSection } from './job-section.js';
import { useJob, useMayManageJobs, useMayReadJobs } from './job.js';
import { Mappings, ResetMappings } from './mappings.js';
import { ProvisionOnDemand } from './on-demand.js';

function Details({ principal }: { principal: ServicePrincipalResponse }): ReactNode {
  const { id, displayName } = principal;
  const { job } = useJob(id);
  const mayManage = useMayManageJobs();
  const isReady = job && job.status.code !== 'NotConfigured';
  return (
    <Page
      title="Provisioning"
      about={
        <>
          To <ObjectLink type="servicePrincipal" id={id} name={displayName} />
        </>
      }
      actions={
        job && (
          <>
            {isReady && <ProvisionOnDemand job={job} />}
            {isReady && job.schedule.state !== 'Disabled' && <Restart job={job} />}
            <ResetMappings job={job} />
            <DeleteJob job={job} />
          </>
        )
      }
    >
      <JobSection principalId={id} isOnOwnPage />
      {isReady && mayManage && <Differences key={job.id} job={job} />}
      {job && <Attempts job={job} />}
      {job && <Mappings job={job} />}
    </Page>
  );
}

export function ProvisioningPage(): ReactNode {
  const query = useRead<ServicePrincipalResponse>(`servicePrincipals/${usePathId()}`);
  if (!useMayReadJobs()) {
    return (
      <Page title="Provisioning">
        <Notice tone="plain" title="Your roles do not let you see provisioning jobs." />
      </Page>
    );
  }
  return (
    <UnlessGone type="servicePrincipal" query={query}>
      {(principal) => <Details principal={principal} />}
    </UnlessGone>
  );
}
