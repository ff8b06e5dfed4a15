import { SCIM_TOKENS_PATH } from '#client';
import { fold } from '#domain';
import type { NewScimTokenResponse, ScimTokenResponse } from '#schema';
import type { TenantPlan } from './tenant-plan.js';
import type { WantedTenant } from './wanted.js';

/** Adds those that are missing. As with other secrets, none is removed, since a client may have it. */
export async function planScimTokens(
  plan: TenantPlan,
  { given, place }: WantedTenant,
): Promise<void> {
  if (!given.scimTokens?.length) return;
  const held = (await plan.graph?.list<ScimTokenResponse>(SCIM_TOKENS_PATH)) ?? [];
  const names = new Set(held.map(({ displayName }) => fold(displayName)));
  for (const [index, displayName] of given.scimTokens.entries()) {
    if (names.has(fold(displayName))) continue;
    names.add(fold(displayName));
    const here = place.at('scimTokens', index);
    plan.step('credentials', 'add', `SCIM token ${displayName}`, here, async (graph) => {
      const made = await graph.post<NewScimTokenResponse>(SCIM_TOKENS_PATH, { displayName });
      return [{ kind: 'SCIM token', of: displayName, id: made.url, secret: made.token }];
    });
  }
}
