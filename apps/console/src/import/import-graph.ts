import type { Graph } from '#user-import';
import { exchange, request } from '../api/client.js';
import { hasStatus } from '../api/queries.js';
import { WAIT_FOR_SYNC } from '../api/writes.js';
import { allItems } from '../parts/paging.js';

const THROTTLED_MS = 1000;
const THROTTLED_ATTEMPTS = 60;

/** Sends an import's requests as the viewer. */
export class ImportGraph implements Graph {
  /** SYNC has not applied some write in time. The later ones do not wait for it. */
  isPending = false;

  constructor(private readonly tenant: string | undefined) {}

  list<Item>(first: string): Promise<Item[]> {
    return allItems(`/v1.0${first}`, (path) => request('GET', path, { tenant: this.tenant }));
  }

  async write<Result>(
    method: 'POST' | 'PATCH' | 'PUT',
    path: string,
    body: object,
  ): Promise<Result> {
    for (let attempt = 1; ; attempt++) {
      try {
        const options = { tenant: this.tenant, body, headers: this.isPending ? {} : WAIT_FOR_SYNC };
        const { result, headers } = await exchange<Result>(method, `/v1.0${path}`, options);
        if (headers.get('tenantry-sync') === 'pending') this.isPending = true;
        return result;
      } catch (error) {
        if (!hasStatus(error, 429) || attempt === THROTTLED_ATTEMPTS) throw error;
        await new Promise((resolve) => setTimeout(resolve, THROTTLED_MS));
      }
    }
  }
}
