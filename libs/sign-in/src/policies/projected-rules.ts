import { accessRulesAmong, type AccessRules, type AccessUser, type User } from '#domain';
import { rowKey } from '#projections';
import type { LogView } from '../projections/log-view.js';

/** It is absent for a tenant that has no rules. Disabled policies are left out. */
export function accessRulesIn(tenant: LogView): Promise<AccessRules | undefined> {
  return tenant.derived('access-rules', async () => {
    const rows = await tenant.rows([rowKey.accessRules]);
    if (rows.length === 0) return undefined;
    return accessRulesAmong(await tenant.objects(rows.map(({ owner }) => owner)));
  });
}

export function accessUserWith(
  { id, userType }: User,
  { groupIds, roleTemplateIds }: Pick<AccessUser, 'groupIds' | 'roleTemplateIds'>,
): AccessUser {
  return { id, isGuest: userType === 'Guest', groupIds, roleTemplateIds };
}
