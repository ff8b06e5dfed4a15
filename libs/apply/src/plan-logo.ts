import type { Given } from './format.js';
import type { Declared } from './registered-names.js';
import type { TenantPlan } from './tenant-plan.js';

export async function planLogo(
  plan: TenantPlan,
  { given: { logo }, handle, place }: Declared<Given<'application'>>,
): Promise<void> {
  if (!logo) return;
  const hasLogo = (handle.entry?.info as { logoUrl?: string } | undefined)?.logoUrl;
  const held = hasLogo ? await plan.graph?.get<Buffer>(`${handle.path}/logo`) : undefined;
  if (held?.equals(logo)) return;
  const what = `logo of ${handle.name}`;
  plan.step('credentials', held ? 'update' : 'add', what, place.at('logo'), async (graph) => {
    await graph.put(`${handle.path}/logo`, logo);
  });
}
