import type { SynchronizationJob } from '#domain';
import { openRun, type Run } from '#provisioning';
import type { Call } from '../../graph/call.js';
import { feedKeyOf } from './job-access.js';

/** The job as its worker sees it, except that what it remembers cannot be changed. */
export function readOnlyRun(call: Call, job: SynchronizationJob): Promise<Run | undefined> {
  const { store, keyring, delivery, outbound } = call.services;
  const key = feedKeyOf(call, job);
  return openRun({
    ...{ store, keyring, job, tenantId: call.tenantId },
    rows: {
      getMany: (keys) => delivery.links(key, keys),
      page: (after, limit) => delivery.linkPage(key, after, limit),
    },
    send: (url, request) => outbound.request(call.tenantId, url, request),
  });
}
