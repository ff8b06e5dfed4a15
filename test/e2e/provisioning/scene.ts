import { onTestFinished } from 'vitest';
import type { Deployment } from '../../support/deployment.js';
import { createJob } from '../../support/provisioning-job.js';
import { ScimTarget } from '../../support/scim-target.js';
import { newGroup } from '../../support/tenant.js';

export const ALLOWED = ['--allow-outbound', '127.0.0.1'];

interface Identified {
  id: string;
}

/** A tenant of its own, with a job that has not been started, and that job's empty target. */
export async function createScene(
  deployment: Deployment,
  options: { dialect?: string; removalLimit?: number } = {},
  settings = {},
) {
  const [tenant, target] = await Promise.all([deployment.createTenant(), ScimTarget.start()]);
  const { graph } = tenant;
  target.expectsEntra = options.dialect === 'entra';
  const job = await createJob(tenant, target.secrets(settings), options);
  onTestFinished(async () => {
    // A job that ran on could reach another test's target, if that one were given the same port.
    await graph.send('DELETE', job.path);
    await target.close();
  });
  const reference = ({ id }: Identified) => ({
    '@odata.id': `${graph.base}/directoryObjects/${id}`,
  });
  const join = (group: Identified, member: Identified) =>
    graph.post(`/groups/${group.id}/members/$ref`, reference(member));
  const upn = (name: string) => `${name}@${tenant.domain}`;
  return {
    ...{ tenant, target, graph, job, join, upn },

    user: (name: string, properties: object = {}) =>
      graph.post(
        '/users',
        tenant.newUser({ userPrincipalName: upn(name), mailNickname: name, ...properties }),
      ),

    async group(displayName: string, ...members: Identified[]) {
      const group = await graph.post('/groups', newGroup({ displayName }));
      for (const member of members) await join(group, member);
      return group;
    },

    leave: (group: Identified, member: Identified) =>
      graph.delete(`/groups/${group.id}/members/${member.id}/$ref`),

    setManager: (user: Identified, manager: Identified) =>
      graph.put(`/users/${user.id}/manager/$ref`, reference(manager)),

    async purge({ id }: Identified) {
      await graph.delete(`/directory/deletedItems/${id}`);
    },

    /** Edits the job's mappings of users as a client does, which reads them all and sends them back. */
    async editMappings(edit: (users: any, groups: any) => void) {
      const schema = await job.api.get('/schema');
      const [users, groups] = schema.synchronizationRules[0].objectMappings;
      edit(users, groups);
      return job.api.send('PUT', '/schema', schema);
    },

    /** Assigns the users and groups, starts the job, and waits for its first cycle. */
    async start(...assigned: Identified[]) {
      for (const each of assigned) await job.assign(each);
      await job.api.post('/start');
      await job.settled();
    },

    /** The account at the target, once the job has sent everything. */
    async account(name: string) {
      await job.settled();
      return target.user(upn(name));
    },

    /** The members at the target, without their domain, once the job has sent everything. */
    async members(displayName: string) {
      await job.settled();
      return target.membersOf(displayName)?.map((name) => name.split('@')[0]);
    },

    /** The names of all that are active at the target, once the job has sent everything. */
    async active() {
      await job.settled();
      const active = [...target.users.values()].filter((user) => user.active);
      return active.map((user) => user.userName.split('@')[0]).sort();
    },
  };
}
