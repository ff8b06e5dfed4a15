import { live } from '#domain';
import { rowKey } from '#projections';
import type { LogView } from './log-view.js';

export interface Memberships {
  readonly groupIds: readonly string[];
  readonly securityGroupIds: readonly string[];
  readonly roleTemplateIds: readonly string[];
}

/** The groups and directory roles that have this member, directly or through other groups. */
export function membershipsOf(tenant: LogView, memberId: string): Promise<Memberships> {
  return tenant.derived(`memberships:${memberId}`, () => findMemberships(tenant, memberId));
}

async function findMemberships(tenant: LogView, memberId: string): Promise<Memberships> {
  const groupIds: string[] = [];
  const securityGroupIds: string[] = [];
  const roleTemplateIds: string[] = [];
  const seen = new Set<string>();
  for (let members = [memberId]; members.length > 0;) {
    const rows = await tenant.rows(members.map(rowKey.memberOf));
    const unseen = rows.map((row) => row.owner).filter((id) => !seen.has(id) && seen.add(id));
    members = [];
    for (const object of await tenant.objects(unseen)) {
      const parent = live(object, 'group', 'directoryRole');
      if (parent?.objectType === 'directoryRole') roleTemplateIds.push(parent.roleTemplateId);
      else if (parent) {
        members.push(parent.id);
        if (parent.securityEnabled) securityGroupIds.push(parent.id);
      }
    }
    for (const id of members) groupIds.push(id);
  }
  return { groupIds, securityGroupIds, roleTemplateIds };
}
