import { expect } from 'vitest';
import { eventually } from '../../support/eventually.js';
import type { TestTenant } from '../../support/tenant.js';
import { listed } from '../graph/answers.js';
import { mirror } from '../graph/scene.js';

export const SALES = 'user.department -eq "Sales"';

export const byRule = (membershipRule: string) => ({
  groupTypes: ['DynamicMembership'],
  membershipRule,
});

export const membersOf = ({ graph }: TestTenant, { id }: { id: string }) =>
  listed(graph, `/groups/${id}/members?$select=id&$top=999`);

export async function statusOf({ graph }: TestTenant, { id }: { id: string }) {
  const group = await graph.get(`/groups/${id}?$select=membershipRuleProcessingStatus`);
  return group.membershipRuleProcessingStatus;
}

export function caughtUp(tenant: TestTenant, group: { id: string }) {
  return eventually(async () => {
    const status = await statusOf(tenant, group);
    expect(status.status).toBe('Succeeded');
    return status;
  }, 60_000);
}

/** Mirrors users in portions that DirSync's route takes, and returns their ids. */
export async function manyUsers(tenant: TestTenant, count: number, properties: object) {
  const ids: string[] = [];
  while (ids.length < count) {
    const length = Math.min(500, count - ids.length);
    ids.push(...(await mirror(tenant, 'user', Array(length).fill(properties))));
  }
  return ids;
}
