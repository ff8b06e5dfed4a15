// A role assignment is another view of a directory role's member, and is not stored by itself.
import {
  ROLE_TEMPLATES,
  roleTemplate,
  uniqueName,
  notFound,
  type DirectoryObject,
  type RoleTemplate,
} from '#domain';
import type { Filter } from '#odata';
import type { Cursor, Selection } from '#storage';
import type { Call } from '../../graph/call.js';
import { passes } from '../../graph/filter-match.js';
import { mapTests, readFilter } from '../../graph/filters.js';
import { CountObjects, ListObjects } from '../../graph/queries.js';
import { DIRECTORY_ROLES } from './role.resource.js';

export interface RoleAssignment {
  readonly template: RoleTemplate;
  readonly principal: DirectoryObject;
}

const { types, ...MEMBERS } = DIRECTORY_ROLES.navigations.members;
export const PRINCIPAL_TYPES = types;

export const ASSIGNMENT_QUERYABLE = {
  principalId: 'guid',
  roleDefinitionId: 'guid',
  directoryScopeId: 'string',
  appScopeId: 'string',
} as const;

/** The id holds the two GUIDs, so it needs no index. */
export function assignmentIdOf(roleDefinitionId: string, principalId: string): string {
  return Buffer.from((roleDefinitionId + principalId).replaceAll('-', ''), 'hex').toString(
    'base64url',
  );
}

function guidsIn(id: string): string[] {
  const halves = Buffer.from(id, 'base64url').toString('hex').match(/.{32}/g) ?? [];
  return halves.map((hex) => hex.replace(/(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-'));
}

export async function assignmentWithId(
  { state }: Call,
  id: string,
): Promise<RoleAssignment & { roleId: string }> {
  const [templateId = '', principalId = ''] = guidsIn(id);
  const template = roleTemplate(templateId);
  if (!template || !principalId || assignmentIdOf(templateId, principalId) !== id)
    throw notFound(id);
  const roleId = await state.claimant(uniqueName.role(templateId));
  const principal = await state.find(principalId, ...types);
  const isMember =
    roleId && (await state.isLinked({ relation: 'member', from: roleId, to: principalId }));
  if (!principal || !isMember) throw notFound(id);
  return { template, principal, roleId };
}

/** Within one role only the principal varies, so each other test is the same for all members. */
function filterOnMembers(filter: Filter, roleDefinitionId: string): Promise<Filter> {
  return mapTests(filter, (test) => {
    if (test.property === 'principalId') return { ...test, property: 'id' };
    const holds = passes(test, { roleDefinitionId, directoryScopeId: '/' });
    return { kind: holds ? 'ne' : 'eq', property: 'id', value: null };
  });
}

/** Selects the members of one role whose assignments the call's `$filter` keeps. */
async function membersOf(call: Call, { id }: RoleTemplate): Promise<Selection | undefined> {
  const filter = readFilter(call, ASSIGNMENT_QUERYABLE);
  const roleId = await call.state.claimant(uniqueName.role(id));
  if (!roleId) return undefined;
  return {
    types,
    related: { ...MEMBERS, id: roleId },
    filter: filter && (await filterOnMembers(filter, id)),
    meter: call.budget,
  };
}

export async function countAssignments(call: Call): Promise<number> {
  let count = 0;
  for (const template of ROLE_TEMPLATES) {
    const members = await membersOf(call, template);
    if (!members) continue;
    count += await call.services.queries.execute(new CountObjects(call.tenantId, members));
  }
  return count;
}

/** Lists them role by role. A cursor holds a role's template id, and the last member shown of it. */
export async function listAssignments(
  call: Call,
  limit: number,
  cursor: Cursor | undefined,
): Promise<{ assignments: RoleAssignment[]; hasMore: boolean }> {
  const start = cursor ? ROLE_TEMPLATES.findIndex(({ id }) => id === cursor.value) : 0;
  const assignments: RoleAssignment[] = [];
  for (const template of ROLE_TEMPLATES.slice(start)) {
    const members = await membersOf(call, template);
    if (!members) continue;
    // One more than fits is read, to learn whether there is a next page.
    const query = {
      ...members,
      after: cursor?.value === template.id ? { value: null, id: cursor.id } : undefined,
      limit: limit + 1 - assignments.length,
    };
    const page = await call.services.queries.execute(new ListObjects(call.tenantId, query));
    assignments.push(...page.objects.map((principal) => ({ template, principal })));
    if (page.next || assignments.length > limit) {
      return { assignments: assignments.slice(0, limit), hasMore: true };
    }
  }
  return { assignments, hasMore: false };
}
