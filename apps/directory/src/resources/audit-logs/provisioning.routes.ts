import { fold } from '#domain';
import type { Properties } from '#odata';
import { ProvisioningLogResponse } from '#schema';
import type { AttemptRange } from '#storage';
import type { Call } from '../../graph/call.js';
import { logListRoutes, type LogPortion, type LogRead } from '../../graph/log-list.js';
import type { GraphRoute } from '../../graph/route.js';
import { ListProvisioning } from './provisioning-list.js';

const FILTERABLE: Properties = {
  id: 'string',
  jobId: 'string',
  cycleId: 'string',
  changeId: 'string',
  provisioningAction: 'string',
  durationInMilliseconds: 'integer',
  'provisioningStatusInfo/status': 'string',
  'servicePrincipal/id': 'string',
  'servicePrincipal/displayName': 'string',
  'sourceIdentity/id': 'string',
  'sourceIdentity/identityType': 'string',
  'sourceIdentity/displayName': 'string',
  'targetIdentity/id': 'string',
  'targetIdentity/displayName': 'string',
  'targetSystem/displayName': 'string',
};

function list(call: Call, range: AttemptRange): Promise<ProvisioningLogResponse[]> {
  return call.services.queries.execute(new ListProvisioning(call.tenantId, range));
}

function startOf({ after, until }: LogRead): AttemptRange['before'] {
  const [, at, id] = /^(\d{1,15}) ([\w-]+)$/.exec(after ?? '') ?? [];
  if (id !== undefined) return { at: Number(at), id };
  return until === undefined ? undefined : { at: until + 1, id: '' };
}

async function read(call: Call, query: LogRead): Promise<LogPortion<ProvisioningLogResponse>> {
  const { since: from, limit, required } = query;
  const objectId = required('sourceIdentity/id');
  const range = { from, before: startOf(query), objectId: objectId && fold(objectId), limit };
  const entries = (await list(call, range)).map((item) => ({
    item,
    cursor: `${Date.parse(item.activityDateTime)} ${item.id}`,
  }));
  return { entries, next: entries[limit - 1]?.cursor };
}

export const PROVISIONING_LOG_ROUTES: GraphRoute[] = logListRoutes({
  path: 'auditLogs/provisioning',
  permissions: ['AuditLog.Read.All'],
  key: 'id',
  what: 'attempts to provision a user or a group',
  graphType: 'provisioningObjectSummary',
  item: ProvisioningLogResponse,
  time: 'activityDateTime',
  filterable: FILTERABLE,
  read,
  find: async (call, id) => (await list(call, { id: fold(id), limit: 1 }))[0],
});
