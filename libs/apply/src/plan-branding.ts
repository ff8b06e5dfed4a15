import { createHash } from 'node:crypto';
import { brandingPath } from '#client';
import { differences } from '#domain';
import type { BrandingResponse } from '#schema';
import type { TenantPlan } from './tenant-plan.js';
import type { WantedTenant } from './wanted.js';

export async function planBranding(
  plan: TenantPlan,
  { given, place }: WantedTenant,
): Promise<void> {
  if (!given.branding) return;
  const { bannerLogo, ...properties } = given.branding;
  const here = place.at('branding');
  const held = await plan.graph?.get<BrandingResponse>(await brandingPath(plan.graph));
  const changes = differences(held ?? {}, properties);
  const changed = Object.keys(changes).join(', ');
  if (changed) {
    plan.step('objects', 'update', `branding: ${changed}`, here, async (graph) =>
      graph.patch(await brandingPath(graph), changes),
    );
  }
  // A logo's address ends with the digest of its bytes.
  const heldDigest = held?.bannerLogoRelativeUrl?.split('/').at(-1) ?? null;
  const digest = bannerLogo && createHash('sha256').update(bannerLogo).digest('hex');
  if (digest === undefined || digest === heldDigest) return;
  const action = !digest ? 'remove' : heldDigest ? 'update' : 'add';
  plan.step('objects', action, 'logo', here.at('bannerLogo'), async (graph) => {
    const path = `${await brandingPath(graph)}/bannerLogo`;
    await (bannerLogo ? graph.put(path, bannerLogo) : graph.delete(path));
  });
}
