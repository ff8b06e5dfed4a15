import { setTimeout as sleep } from 'node:timers/promises';
import { event, type NewEvent } from '#domain';
import type { Collection, GroupResponse, UserAccessResponse } from '#schema';
import { until } from '../../load/loops.js';
import { figure } from '../../report/figures.js';
import { HeavyTenant, newIds, timed, type Load } from './heavy-tenant.js';
import { assignmentEvents, groupEvents, seed } from './seed.js';

const STATUS_GAP_MS = 200;

export function* userEvents(ids: readonly string[]): Iterable<NewEvent> {
  for (const [at, id] of ids.entries()) {
    const names = { displayName: id, userPrincipalName: `${id}@heavy.test` };
    const department = at % 2 === 0 ? 'Sales' : 'Legal';
    yield event(
      'UserCreated',
      { id, objectType: 'user' },
      { ...names, department, accountEnabled: true },
    );
  }
}

export const rule: Load = async (server, scaled) => {
  const tenant = await HeavyTenant.create(server);
  const users = newIds(scaled(10_000));
  await seed(server, tenant.scene, userEvents(users));
  const kind = { mailEnabled: false, mailNickname: 'dynamic', securityEnabled: true };
  const { text } = await tenant.graph('groups', { json: { displayName: 'Dynamic', ...kind } });
  const path = `groups/${(JSON.parse(text) as GroupResponse).id}`;
  const apply = async (membershipRule: string): Promise<string> => {
    const json = { groupTypes: ['DynamicMembership'], membershipRule };
    const time = await timed(async () => {
      await tenant.graph(path, { method: 'PATCH', json });
      await until('the rule', async () => {
        await sleep(STATUS_GAP_MS);
        const status = await tenant.graph(`${path}?$select=membershipRuleProcessingStatus`);
        const group = JSON.parse(status.text) as GroupResponse;
        return group.membershipRuleProcessingStatus?.status === 'Succeeded';
      });
    });
    const members = await tenant.graph(`${path}/members/$count`);
    return `${figure(Number(members.text))} members in ${time}`;
  };
  const run = async (): Promise<string> => {
    const all = await apply('user.department -ne null');
    const half = await apply('user.department -match "^s.*s$"');
    await tenant.scene.settle();
    return `${all}, then ${half}`;
  };
  return { size: `A rule over ${figure(users.length)} users, then one for half of them`, run };
};

export const access: Load = async (server, scaled) => {
  const tenant = await HeavyTenant.create(server);
  const { resource, roles } = await tenant.createPrincipalWithRoles();
  const [users, groups] = [newIds(scaled(10_000)), newIds(1)];
  const assignments = assignmentEvents(resource, roles.slice(0, 1), groups);
  await seed(server, tenant.scene, userEvents(users), groupEvents(groups, users), assignments);
  const first = `servicePrincipals/${resource.id}/userAccess?$top=999`;
  const run = async (): Promise<string> => {
    let listed = 0;
    const today = await timed(async () => {
      for (let path: string | undefined = first; path;) {
        const page = JSON.parse((await tenant.graph(path)).text) as Collection<UserAccessResponse>;
        listed += page.value.length;
        path = page['@odata.nextLink']?.split('/v1.0/')[1];
      }
    });
    const past = await timed(() => tenant.graph(`${first}&asOf=${new Date().toISOString()}`));
    return `${figure(listed)} listed in ${today}, and one page of the past in ${past}`;
  };
  return { size: `Who can use an application, of ${figure(users.length)} users in a group`, run };
};
