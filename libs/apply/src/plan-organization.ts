import { domainPath, route, type Entry } from '#client';
import { differences } from '#domain';
import type { DomainResponse, SkuResponse } from '#schema';
import type { Given } from './format.js';
import type { UserContext } from './plan-people.js';
import type { TenantPlan } from './tenant-plan.js';
import type { WantedTenant } from './wanted.js';

export async function planOrganization(
  plan: TenantPlan,
  { given, place }: WantedTenant,
): Promise<void> {
  if (!given.organization) return;
  const [held = {}] = (await plan.graph?.list<Entry>('/organization')) ?? [];
  const changes = differences(held, given.organization);
  const changed = Object.keys(changes).join(', ');
  if (!changed) return;
  plan.step(
    'objects',
    'update',
    `organization: ${changed}`,
    place.at('organization'),
    async (graph) => {
      const [organization] = await graph.list<Entry>('/organization?$select=id');
      await graph.patch(route`/organization/${organization?.id ?? ''}`, changes);
    },
  );
}

export async function planDefaultDomain(
  plan: TenantPlan,
  { given: { defaultDomain: id }, domain, place }: WantedTenant,
  { domainStatusOf }: UserContext,
): Promise<void> {
  if (!id) return;
  const here = place.at('defaultDomain');
  if (domainStatusOf(id) === 'unverified') {
    return here.problem(`${id} is not a verified domain of this tenant. Add it to domains.`);
  }
  const held = await plan.graph?.find<DomainResponse>(domainPath({ id }));
  if (plan.graph ? held?.isDefault : id === domain) return;
  plan.step('objects', 'update', `domain ${id}: isDefault`, here, (graph) =>
    graph.patch(domainPath({ id }), { isDefault: true }),
  );
}

/** A SKU as a file gives it. */
export function skuEntry(sku: SkuResponse): NonNullable<Given<'tenant'>['skus']>[number] {
  const { skuId, skuPartNumber, prepaidUnits } = sku;
  const servicePlans = sku.servicePlans.map(({ servicePlanId, servicePlanName }) => ({
    servicePlanId,
    servicePlanName,
  }));
  return { skuId, skuPartNumber, seats: prepaidUnits.enabled, servicePlans };
}

/** Adds and changes SKUs. None is removed, since users may hold its licences. */
export async function planSkus(plan: TenantPlan, { given, place }: WantedTenant): Promise<void> {
  if (!given.skus) return;
  const stored = (await plan.graph?.list<SkuResponse>('/subscribedSkus'))?.map(skuEntry);
  for (const [index, { skuId, ...sku }] of given.skus.entries()) {
    const [held, here] = [stored?.find((each) => each.skuId === skuId), place.at('skus', index)];
    if (held && Object.keys(differences(held, sku)).length === 0) continue;
    if (!plan.connection.isOperator) here.problem("Only the operator can set a tenant's SKUs.");
    plan.step('objects', held ? 'update' : 'add', `SKU ${sku.skuPartNumber}`, here, async () => {
      await plan.connection.ops.put(route`/tenants/${plan.domain}/skus/${skuId}`, {
        servicePlans: held?.servicePlans,
        ...sku,
      });
    });
  }
}
