import { expect } from 'vitest';
import { DEFAULT_APP_ROLE_ID } from '#domain';
import { eventually } from './eventually.js';
import { Api } from './http.js';
import type { TestTenant } from './tenant.js';

/** A new application with a job that has not been started. */
export async function createJob(tenant: TestTenant, secrets: object, options: object = {}) {
  const { graph } = tenant;
  const principal = await graph.post('/servicePrincipals', { displayName: 'Timesheets' });
  const base = `/servicePrincipals/${principal.id}`;
  await graph.put(`${base}/synchronization/secrets`, secrets);
  const { id } = await graph.post(`${base}/synchronization/jobs`, {
    templateId: 'scim',
    ...options,
  });
  const path = `${base}/synchronization/jobs/${id}`;
  const api = new Api(graph.base + path, graph.headers);
  const status = async () => (await api.get('')).status;
  return {
    id: id as string,
    principal,
    path,
    api,
    status,
    secretsPath: `${base}/synchronization/secrets`,

    /** Returns the function that removes the assignment. */
    async assign(holder: { id: string }) {
      const assignment = {
        principalId: holder.id,
        resourceId: principal.id,
        appRoleId: DEFAULT_APP_ROLE_ID,
      };
      const assigned = await graph.post(`${base}/appRoleAssignedTo`, assignment);
      return () => graph.delete(`${base}/appRoleAssignedTo/${assigned.id}`);
    },

    /** Waits until the job has sent every change so far. */
    settled: () =>
      eventually(async () => {
        const { value } = await tenant.ops.get('/delivery');
        const feed = value.find((each: any) => each.id === id);
        expect(feed.state, feed.lastError ?? feed.holdReason).toBe('current');
      }),

    async onDemand(objectId: string, objectTypeName = 'User') {
      const parameters = [{ subjects: [{ objectId, objectTypeName }] }];
      const { key, value } = await api.post('/provisionOnDemand', { parameters });
      return { ...JSON.parse(key), ...JSON.parse(value) };
    },

    /** All of the findings of a preview or a reconciliation. */
    async findings(action: 'preview' | 'reconcile', body: object = {}) {
      const all: any[] = [];
      let next: string | null = null;
      do {
        const part: any = await api.post(`/${action}`, { ...body, next });
        all.push(...part.value);
        next = part.next;
      } while (next);
      return all;
    },
  };
}
