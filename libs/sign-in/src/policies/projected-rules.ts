import { accessRulesAmong, type AccessRules, type AccessUser, type User } from '#domain';
import { rowKey } from '#projections';
import type { LogView } from '../projections/log-view.js';

const KEYS = [rowKey.accessRules];

/** A tenant that has no rules costs one look into the cache. Disabled policies are left out. */
export async function accessRulesIn(tenant: LogView): Promise<AccessRules | undefined> {
  const rows = await tenant.rows(KEYS);
  if (rows.length === 0) return undefined;
  return tenant.derived('access-rules', async () =>
    accessRulesAmong(await tenant.objects(rows.map(({ owner }) => owner))),
  );
}

export function accessUserWith(
  { id, userType }: User,
  { groupIds, roleTemplateIds }: Pick<AccessUser, 'groupIds' | 'roleTemplateIds'>,
): AccessUser {
  return { id, isGuest: userType === 'Guest', groupIds, roleTemplateIds };
}
