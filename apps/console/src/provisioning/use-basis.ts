import { useRead } from '../api/queries.js';
import { useDelivery } from '../delivery/feeds.js';
import { synchronizationPath, type Job } from './job.js';

/**
 * A text that changes when a comparison's result may have: with the job's settings and mappings,
 * with what waits for it, and whenever it sends something. It is undefined while those load.
 */
export function useBasis(job: Job): string | undefined {
  const delivery = useDelivery();
  const schema = useRead(`${job.path}/schema`);
  const secrets = useRead(`${synchronizationPath(job.principalId)}/secrets`);
  if (delivery.isPending || schema.isPending || secrets.isPending) return undefined;
  const feed = delivery.data?.value.find(({ id }) => id === job.id);
  return JSON.stringify([schema.data, secrets.data, feed?.pending, feed?.lastSuccessAt]);
}
