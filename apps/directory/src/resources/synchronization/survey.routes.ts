import { invalid } from '#domain';
import { FairLimiter } from '#limiter';
import { unavailable } from '#platform';
import { survey, type SurveyPlace } from '#provisioning';
import { JOB_PREVIEW, JOB_RECONCILIATION, ProvisioningFindingsResponse } from '#schema';
import type { Call } from '../../graph/call.js';
import type { GraphRoute } from '../../graph/route.js';
import { actionRoute } from '../../graph/write-routes.js';
import { asApiError, askWorker, demandPeople } from './job-access.js';
import { JOB, jobAt, WRITE_JOBS } from './job-access.js';
import { readOnlyRun } from './read-only-run.js';

/** These wait for a target, so they take none of the places that the directory's reads share. */
const surveys = new FairLimiter<[tenantId: string]>({
  running: 8,
  runningPerKey: 1,
  waiting: 32,
  refusal: () => unavailable('Too many previews and reconciliations are waiting for their turn.'),
});

interface Progress {
  readonly place?: SurveyPlace;
  readonly hasDrift: boolean;
}

async function compareOnePart(
  call: Call,
  kind: 'preview' | 'reconciliation',
  { next, repair }: { readonly next?: string | null; readonly repair?: boolean | null },
): Promise<ProvisioningFindingsResponse> {
  demandPeople(call);
  const job = await jobAt(call);
  const { keyring } = call.services;
  const purpose = `provisioning-${kind}`;
  const from = next ? keyring.unpack<Progress & { id: string }>(purpose, next) : undefined;
  if (next && from?.id !== job.id) throw invalid(`'next' is not from a ${kind} of this job.`);
  if (repair && job.state !== 'Active') throw invalid('Start the job, so that it can repair.');
  const run = await readOnlyRun(call, job);
  if (!run) throw invalid('The job has no BaseAddress yet.');
  const part = await surveys
    .run([call.tenantId], () => survey(run, kind === 'reconciliation', from?.place))
    .catch(asApiError);
  const hasDrift = from?.hasDrift === true || part.findings.some((f) => f.action !== 'unmanaged');
  // The repair begins after the last part, or else the later parts would find less than there was.
  const repairRequested = repair === true && hasDrift && !part.next;
  if (repairRequested) await askWorker(call, job, { type: 'cycle' });
  return {
    value: part.findings,
    examined: part.examined,
    repairRequested,
    next: part.next ? keyring.pack(purpose, { id: job.id, place: part.next, hasDrift }) : null,
  };
}

export const SURVEY_ROUTES: GraphRoute[] = [
  actionRoute({
    path: `${JOB}/preview`,
    permissions: WRITE_JOBS,
    summary: 'List what a job would change at its target, and change nothing',
    parameters: JOB_PREVIEW,
    response: ProvisioningFindingsResponse,
    handle: (call, body) => compareOnePart(call, 'preview', body),
  }),
  actionRoute({
    path: `${JOB}/reconcile`,
    permissions: WRITE_JOBS,
    summary: 'Find where the target has drifted from the directory, and with repair, correct it',
    parameters: JOB_RECONCILIATION,
    response: ProvisioningFindingsResponse,
    handle: (call, body) => compareOnePart(call, 'reconciliation', body),
  }),
];
