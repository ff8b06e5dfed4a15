import { SCIM_TEMPLATE, type JobAction, type SynchronizationJob } from '#domain';
import { readSchema, showSchema } from '#provisioning';
import { JOB_RESTART, JOB_SETTINGS, NEW_JOB, readChanges, schemaOf, withoutNulls } from '#schema';
import { SYNCHRONIZATION_SCHEMA_PROPERTIES, SynchronizationJobResponse } from '#schema';
import { SynchronizationSchemaResponse, SynchronizationTemplateResponse } from '#schema';
import { jobOf } from '../../core/state/synchronization-of.js';
import type { Call } from '../../graph/call.js';
import { typedRoute, type GraphRoute } from '../../graph/route.js';
import { shortListRoutes } from '../../graph/short-list.js';
import { actionRoute } from '../../graph/write-routes.js';
import { askWorker, contextOf, feedKeyOf, JOB, jobAt, principalIdOf } from './job-access.js';
import { READ_JOBS, retryNow, SYNCHRONIZATION, WRITE_JOBS } from './job-access.js';
import { showJob } from './job.view.js';
import { ChangeJob, CreateJob } from './synchronization.commands.js';

const TEMPLATE: SynchronizationTemplateResponse = {
  id: SCIM_TEMPLATE,
  factoryTag: SCIM_TEMPLATE,
  description: 'Provisions users and groups to any SCIM 2.0 server.',
  default: true,
  discoverable: true,
};

async function change(call: Call, action: JobAction): Promise<SynchronizationJob> {
  const job = await jobAt(call);
  await call.execute(ChangeJob, { id: job.id, action });
  return job;
}

function write(
  method: GraphRoute['method'],
  rest: string,
  summary: string,
  run: (call: Call) => Promise<unknown>,
): GraphRoute {
  const handle = async (call: Call): Promise<void> => void (await run(call));
  return { method, path: JOB + rest, permissions: WRITE_JOBS, summary, status: 204, handle };
}

export const JOB_ROUTES: GraphRoute[] = [
  ...shortListRoutes({
    path: `${SYNCHRONIZATION}/templates`,
    permissions: READ_JOBS,
    key: 'jobTemplateId',
    what: 'its synchronization templates',
    graphType: 'synchronizationTemplate',
    item: SynchronizationTemplateResponse,
    read: async (call) => ({
      context: contextOf(await principalIdOf(call), 'templates'),
      items: [TEMPLATE],
    }),
  }),
  ...shortListRoutes({
    path: `${SYNCHRONIZATION}/jobs`,
    permissions: READ_JOBS,
    key: 'jobId',
    what: 'its synchronization jobs',
    graphType: 'synchronizationJob',
    item: SynchronizationJobResponse,
    read: async (call) => {
      const id = await principalIdOf(call);
      const job = await jobOf(call.state, id);
      return { context: contextOf(id, 'jobs'), items: job ? [await showJob(call, job)] : [] };
    },
  }),
  actionRoute({
    path: `${SYNCHRONIZATION}/jobs`,
    permissions: WRITE_JOBS,
    summary: 'Create the job that provisions its users and groups. It sends nothing until started',
    status: 201,
    parameters: NEW_JOB,
    response: SynchronizationJobResponse,
    handle: async (call, { dialect, removalLimit }) => {
      const principalId = await principalIdOf(call);
      const options = withoutNulls({ dialect, removalLimit });
      const job = await call.execute(CreateJob, { principalId, ...options });
      return call.inContext(contextOf(principalId, 'jobs/$entity'), await showJob(call, job));
    },
  }),
  {
    ...write('PATCH', '', "Change a job's dialect or removal limit", (call) =>
      change(call, { kind: 'update', changes: readChanges(JOB_SETTINGS, call.body) }),
    ),
    body: schemaOf(JOB_SETTINGS, 'update'),
  },
  write('DELETE', '', 'Delete a job, and leave the accounts at its target as they are', (call) =>
    change(call, { kind: 'remove' }),
  ),
  write('POST', '/start', 'Start a job, or let it go on from where it stopped', async (call) => {
    const before = await change(call, { kind: 'start' });
    // Starting a job that is active records no event, so its worker has to be asked to retry.
    if (before.state === 'Active') await retryNow(call, before);
  }),
  write('POST', '/pause', 'Pause a job. Changes wait for it meanwhile', (call) =>
    change(call, { kind: 'pause' }),
  ),
  actionRoute({
    path: `${JOB}/restart`,
    permissions: WRITE_JOBS,
    summary: 'Compare everything again. With the resetScope Full, accounts are matched anew',
    status: 204,
    parameters: JOB_RESTART,
    handle: async (call, { criteria }) => {
      const forgetLinks = /Full|ConnectorDataStore/i.test(criteria?.resetScope ?? '');
      const job = await change(call, { kind: 'restart' });
      await askWorker(call, job, { type: 'restart', forgetLinks });
    },
  }),
  write(
    'POST',
    '/approveRemovals',
    'Let a job that stopped before many removals make them',
    async (call) => {
      const job = await jobAt(call);
      // An approval that answered no question would cover removals that nobody has been told of.
      if (!(await call.services.delivery.feed(feedKeyOf(call, job)))?.hold) return;
      await change(call, { kind: 'approve' });
      await askWorker(call, job, { type: 'resume', approve: true });
    },
  ),
  typedRoute({
    method: 'GET',
    path: `${JOB}/schema`,
    permissions: READ_JOBS,
    summary: "Read a job's mappings",
    response: SynchronizationSchemaResponse,
    handle: async (call) => {
      const { id, servicePrincipalId, mappings } = await jobAt(call);
      const context = contextOf(servicePrincipalId, `jobs('${id}')/schema/$entity`);
      return call.inContext(context, showSchema(id, mappings));
    },
  }),
  actionRoute({
    method: 'PUT',
    path: `${JOB}/schema`,
    permissions: WRITE_JOBS,
    summary: "Replace a job's mappings, which are then applied to everyone",
    status: 204,
    parameters: SYNCHRONIZATION_SCHEMA_PROPERTIES,
    handle: async (call, given) => {
      await change(call, { kind: 'update', changes: { mappings: readSchema(given) } });
    },
  }),
  write('DELETE', '/schema', 'Give a job the default mappings again', (call) =>
    change(call, { kind: 'update', changes: { mappings: null } }),
  ),
];
