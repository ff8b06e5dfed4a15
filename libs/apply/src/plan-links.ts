import {
  assignedToPath,
  assignmentsOf,
  MEMBER_KINDS,
  nameOf,
  PRINCIPAL_KINDS,
  referenceTo,
  roleIdOf,
  roleLabel,
  route,
  SERVICE_PRINCIPAL,
  USER,
  type Api,
  type Entry,
  type Resource,
} from '#client';
import { GRAPH_APP_ID, GRAPH_ROLE_IDS, graphRoleOf, ROLE_TEMPLATES, type GraphRole } from '#domain';
import type { AssignmentResponse } from '#schema';
import type { Given } from './format.js';
import { attempt } from './read-entry.js';
import type { Place } from './source.js';
import type { Handle, TenantPlan } from './tenant-plan.js';

const GRAPH_PRINCIPAL = `/servicePrincipals(appId='${GRAPH_APP_ID}')`;

/** A membership, role, permission or assignment that is held or wanted. */
interface Link {
  readonly key: string;
  readonly label: string;
  /** Removes one that is held, or adds one that is wanted. */
  readonly write: (graph: Api) => Promise<unknown>;
}

/** A list in the file is the whole list. */
function reconcile(
  plan: TenantPlan,
  holder: Handle,
  place: Place,
  { held, wanted }: Record<'held' | 'wanted', readonly Link[]>,
): void {
  const changes = [
    ['links', 'add', 'to', wanted, held],
    ['unlinks', 'remove', 'from', held, wanted],
  ] as const;
  for (const [phase, action, preposition, links, others] of changes) {
    const settled = new Set(others.map(({ key }) => key));
    for (const { key, label, write } of links) {
      if (settled.has(key)) continue;
      settled.add(key);
      const what = `${label} ${preposition} ${holder.name}`;
      plan.step(phase, action, what, place, async (graph) => void (await write(graph)));
    }
  }
}

async function heldBy<Item = Entry>(
  plan: TenantPlan,
  holder: Handle,
  list: string,
): Promise<Item[]> {
  return holder.entry && plan.graph ? plan.graph.list(`${holder.path}/${list}?$top=999`) : [];
}

const LINKED_KINDS = { member: MEMBER_KINDS, owner: [USER, SERVICE_PRINCIPAL] };

export async function planLinked(
  plan: TenantPlan,
  holder: Handle,
  relation: keyof typeof LINKED_KINDS,
  names: readonly string[],
  place: Place,
): Promise<void> {
  const wanted: Link[] = [];
  for (const [index, name] of names.entries()) {
    const member = await plan.resolve(LINKED_KINDS[relation], name, place.at(index));
    if (member === holder && relation === 'member')
      place.at(index).problem('A group cannot be its own member.');
    if (!member) continue;
    wanted.push({
      key: member.key,
      label: `${relation} ${member.name}`,
      write: (graph) => graph.post(`${holder.path}/${relation}s/$ref`, referenceTo(member.id)),
    });
  }
  const held = (await heldBy(plan, holder, `${relation}s`)).map((member) => ({
    key: member.id,
    label: `${relation} ${nameOf(member)}`,
    write: (graph: Api) => graph.delete(holder.path + route`/${relation}s/${member.id}/$ref`),
  }));
  reconcile(plan, holder, place, { held, wanted });
}

/** `assumed` are the roles that it will come with. */
export async function planRoles(
  plan: TenantPlan,
  holder: Handle,
  names: readonly string[],
  place: Place,
  assumed: readonly string[] = [],
): Promise<void> {
  const memberships = await heldBy(plan, holder, 'memberOf');
  const has = [...assumed, ...memberships.map(({ roleTemplateId }) => roleTemplateId)];
  const members = (id: string): string => `/directoryRoles(roleTemplateId='${id}')/members`;
  const roles = ROLE_TEMPLATES.map(({ id, displayName }) => ({
    key: id,
    label: `role ${displayName}`,
    displayName,
  }));
  reconcile(plan, holder, place, {
    held: roles
      .filter(({ key }) => has.includes(key))
      .map((role) => ({
        ...role,
        write: (graph) => graph.delete(`${members(role.key)}/${holder.id}/$ref`),
      })),
    wanted: roles
      .filter(({ displayName }) => names.includes(displayName))
      .map((role) => ({
        ...role,
        write: (graph) => graph.post(`${members(role.key)}/$ref`, referenceTo(holder.id)),
      })),
  });
}

function removal({ id, resourceId }: AssignmentResponse): Link['write'] {
  return (graph) => graph.delete(assignedToPath({ id: resourceId }) + route`/${id}`);
}

export async function planPermissions(
  plan: TenantPlan,
  client: Handle,
  permissions: readonly GraphRole[],
  place: Place,
): Promise<void> {
  const api = client.entry && (await plan.graph?.get<Entry>(GRAPH_PRINCIPAL));
  const assignments = await heldBy<AssignmentResponse>(plan, client, 'appRoleAssignments');
  reconcile(plan, client, place, {
    held: assignments
      .filter(({ resourceId }) => resourceId === api?.id)
      .map((each) => ({
        key: each.appRoleId,
        label: `permission ${graphRoleOf(each.appRoleId)}`,
        write: removal(each),
      })),
    wanted: permissions.map((permission) => ({
      key: GRAPH_ROLE_IDS[permission],
      label: `permission ${permission}`,
      write: async (graph) => {
        const resource = api ?? (await graph.get<Entry>(GRAPH_PRINCIPAL));
        const ends = { resourceId: resource.id, principalId: client.id };
        await graph.post(assignedToPath(resource), {
          ...ends,
          appRoleId: GRAPH_ROLE_IDS[permission],
        });
      },
    })),
  });
}

/** `offer` has the app roles that the resource will have by then. */
export async function planAssignments(
  plan: TenantPlan,
  resource: Handle,
  offer: Resource,
  assignments: NonNullable<Given<'servicePrincipal'>['assignments']>,
  place: Place,
): Promise<void> {
  const labelOf = (name: string, appRoleId: string): string =>
    `assignment of ${name} (${roleLabel(offer, appRoleId)})`;
  const wanted: Link[] = [];
  for (const [index, { to, role }] of assignments.entries()) {
    const assignee = await plan.resolve(PRINCIPAL_KINDS, to, place.at(index));
    if (!assignee) continue;
    const memberType = assignee.kind === SERVICE_PRINCIPAL ? 'Application' : 'User';
    const appRoleId = await attempt(place.at(index), () => roleIdOf(offer, role, memberType));
    if (!appRoleId) continue;
    wanted.push({
      key: `${assignee.key}/${appRoleId}`,
      label: labelOf(assignee.name, appRoleId),
      write: (graph) =>
        graph.post(assignedToPath(resource), {
          resourceId: resource.id,
          principalId: assignee.id,
          appRoleId,
        }),
    });
  }
  const existing = resource.entry && plan.graph ? await assignmentsOf(plan.graph, resource) : [];
  const held = existing.map((each) => ({
    key: `${each.principalId}/${each.appRoleId}`,
    label: labelOf(each.principalDisplayName ?? each.principalId, each.appRoleId),
    write: removal(each),
  }));
  reconcile(plan, resource, place, { held, wanted });
}
