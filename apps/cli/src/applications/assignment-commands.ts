import { Option, type Command } from 'commander';
import {
  asOf,
  assignedToPath,
  assignmentsOf,
  find,
  findAny,
  findAsOf,
  nameOf,
  PRINCIPAL_KINDS,
  roleIdOf,
  roleLabel,
  roleNamed,
  route,
  SERVICE_PRINCIPAL,
  type Api,
  type Registered,
} from '#client';
import type { AssignmentResponse } from '#schema';
import { defineCommand, defineGroup } from '../invocation/define.js';
import { asOfOption, type AsOfOptions } from '../invocation/flags.js';
import type { Invocation } from '../invocation/invocation.js';
import { afterGrant, grantOptions, type GrantOptions } from './provisioning.js';

/** Gives the roles that the principal does not hold yet, and returns the assignments of all. */
export async function assign(
  graph: Api,
  resource: Registered,
  principalId: string,
  appRoleIds: readonly string[],
): Promise<AssignmentResponse[]> {
  const held = await assignmentsOf(graph, resource, principalId);
  const assignments: AssignmentResponse[] = [];
  for (const appRoleId of new Set(appRoleIds)) {
    const body = { resourceId: resource.id, principalId, appRoleId };
    assignments.push(
      held.find((each) => each.appRoleId === appRoleId) ??
        (await graph.post<AssignmentResponse>(assignedToPath(resource), body)),
    );
  }
  return assignments;
}

/** Takes these roles from the principal, or else all that it holds there. */
export async function unassign(
  call: Invocation,
  resource: Registered,
  principalId: string,
  appRoleIds?: readonly string[],
): Promise<AssignmentResponse[]> {
  const graph = await call.graph();
  const held = await assignmentsOf(graph, resource, principalId);
  const taken = held.filter(({ appRoleId }) => appRoleIds?.includes(appRoleId) ?? true);
  for (const { id } of taken) {
    await call.write(graph, 'DELETE', assignedToPath(resource) + route`/${id}`);
  }
  return taken;
}

export function rolesIn(resource: Registered, assignments: readonly AssignmentResponse[]): string {
  return assignments.map(({ appRoleId }) => roleLabel(resource, appRoleId)).join(', ');
}

export function addAssignments(parent: Command): void {
  const group = defineGroup(parent, {
    usage: 'assignment',
    aliases: ['assignments'],
    about: 'Say which users, groups and clients may use it, and in which role',
  });
  defineCommand<AsOfOptions>(
    group,
    {
      usage: 'list <sp>',
      about: 'List who is assigned',
      options: [asOfOption()],
      examples: ['sp assignment list Expenses'],
    },
    async (call, name) => {
      const graph = await call.graph();
      const point = call.options.asOf;
      const resource = await findAsOf<Registered>(graph, SERVICE_PRINCIPAL, name, point);
      call.list(
        await assignmentsOf(asOf(graph, point), resource),
        {
          type: 'principalType',
          name: 'principalDisplayName',
          role: ({ appRoleId }) => roleLabel(resource, appRoleId),
          id: 'principalId',
        },
        `Nobody ${point ? 'was' : 'is'} assigned to ${resource.displayName}.`,
      );
    },
  );
  defineCommand<GrantOptions & { role?: string }>(
    group,
    {
      usage: 'add <sp> <assignee>',
      about: 'Assign a user, group or service principal',
      options: [new Option('--role <role>', 'which app role, if it has any'), ...grantOptions()],
      examples: [
        'sp assignment add Expenses Sales --wait',
        'sp assignment add Expenses user1@corp.example --role Approver',
      ],
    },
    async (call, name, assignee) => {
      const graph = await call.graph();
      const resource = await find<Registered>(graph, SERVICE_PRINCIPAL, name);
      const { kind, entry } = await findAny(graph, PRINCIPAL_KINDS, assignee);
      const memberType = kind === SERVICE_PRINCIPAL ? 'Application' : 'User';
      const roleId = roleIdOf(resource, call.options.role, memberType);
      const given = await assign(graph, resource, entry.id, [roleId]);
      const sentence = `${nameOf(entry)} is assigned to ${resource.displayName} (${rolesIn(resource, given)}).`;
      await afterGrant(call, SERVICE_PRINCIPAL, resource, () => call.say(given, sentence));
    },
  );
  defineCommand<{ role?: string }>(
    group,
    {
      usage: 'remove <sp> <assignee>',
      about: 'Take an assignment away, at once',
      options: [new Option('--role <role>', 'only this app role')],
      examples: ['sp assignment remove Expenses Sales'],
    },
    async (call, name, assignee) => {
      const { role } = call.options;
      const graph = await call.graph();
      const resource = await find<Registered>(graph, SERVICE_PRINCIPAL, name);
      const { entry } = await findAny(graph, PRINCIPAL_KINDS, assignee);
      const only = role === undefined ? undefined : [roleNamed(resource, role).id];
      const taken = await unassign(call, resource, entry.id, only);
      call.say(
        taken,
        taken.length > 0
          ? `Took ${rolesIn(resource, taken)} on ${resource.displayName} from ${nameOf(entry)}.`
          : `${nameOf(entry)} has no such assignment of its own to ${resource.displayName}.`,
      );
    },
  );
}
