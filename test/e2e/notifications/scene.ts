import { expect } from 'vitest';
import { eventually } from '../../support/eventually.js';
import type { TestTenant } from '../../support/tenant.js';

export async function feedsOf(tenant: TestTenant): Promise<any[]> {
  return (await tenant.ops.get('/delivery')).value;
}

/** Waits until every change has been looked at, and all that it led to has been sent. */
export function caughtUp(tenant: TestTenant) {
  return eventually(async () =>
    expect((await feedsOf(tenant)).filter(({ state }) => state !== 'current')).toEqual([]),
  );
}

/** Waits for the directory to end a subscription, and returns what its event says. */
export function endOf(tenant: TestTenant, id: string) {
  return eventually(async () => {
    const { value } = await tenant.ops.get(`/events?objectId=${id}`);
    const ended = value.find(({ type }: any) => type.endsWith('SubscriptionEnded'));
    if (!ended) throw new Error('The subscription has not ended.');
    return ended.data;
  });
}
