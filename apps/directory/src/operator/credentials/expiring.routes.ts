import { SYSTEM_LOG, USUAL_NOTICE_DAYS } from '#domain';
import { ExpiringCredentialsResponse } from '#schema';
import { allows } from '../../core/callers/caller.js';
import { StateReader } from '../../core/state/state-reader.js';
import type { Call } from '../../graph/call.js';
import { pageSize } from '../../graph/query-options.js';
import { typedRoute, type GraphRoute } from '../../graph/route.js';
import { readDays } from '../../resources/audit-logs/days.js';
import {
  credentialsIn,
  endsIn,
  expiringView,
  HOLDER_TYPES,
  periodOf,
  Soonest,
  type HeldCredential,
} from './tenant-credentials.js';

async function expiring(call: Call): Promise<ExpiringCredentialsResponse> {
  const { store, clock } = call.services;
  const period = periodOf(clock.now(), readDays(call.options.get('days'), USUAL_NOTICE_DAYS));
  const soonest = new Soonest<HeldCredential>(pageSize(call.options.get('$top')));
  const readsProviders = allows(call.caller, ['Domain.Read.All'], { needsRole: true });
  const types = HOLDER_TYPES.filter((type) => type !== 'domain' || readsProviders);
  for await (const each of credentialsIn(store, call.tenantId, types)) {
    if (endsIn(period, each)) soonest.offer(each);
  }
  const tenant = await new StateReader(store, SYSTEM_LOG).require(call.tenantId, 'tenant');
  const value = soonest.sorted().map((each) => expiringView(each, tenant, period));
  return { '@odata.count': soonest.count, value };
}

export const EXPIRING_CREDENTIALS_ROUTE: GraphRoute = typedRoute({
  method: 'GET',
  path: 'tenantry/expiringCredentials',
  permissions: ['Application.Read.All'],
  forUsers: { needsRole: true },
  summary: "List this tenant's secrets and certificates that expire within 30 days, or `days`",
  response: ExpiringCredentialsResponse,
  options: ['days', '$top'],
  handle: expiring,
});
