import { ROLE_ASSIGNMENT_PROPERTIES, shownProperties, shownWhole, showWhole } from '#schema';
import type { Call } from '../../graph/call.js';
import { ENTITY_OPTIONS } from '../../graph/collection.js';
import { PageFiller } from '../../graph/page-filler.js';
import { nextLink, readCursor } from '../../graph/page-links.js';
import { pageSize, wantsCount } from '../../graph/query-options.js';
import { collectionSchema } from '../../graph/read-routes.js';
import type { GraphRoute } from '../../graph/route.js';
import { selectable, selector, type Values } from '../../graph/selector.js';
import { actionRoute } from '../../graph/write-routes.js';
import { RemoveLinks } from '../references/reference.commands.js';
import { ENDS, expandedEnds } from './assignment-ends.js';
import {
  assignmentIdOf,
  assignmentWithId,
  countAssignments,
  listAssignments,
  type RoleAssignment,
} from './role-assignments.js';
import { ROLE_DEFINITION } from './role-definition.routes.js';
import { AssignDirectoryRole } from './role.commands.js';
import { DIRECTORY_ROLES } from './role.resource.js';
import { templateAt, WRITE_ROLES } from './role.routes.js';

const PATH = 'roleManagement/directory/roleAssignments';

const TYPE = 'unifiedRoleAssignment';
const WHOLE = shownWhole(ROLE_ASSIGNMENT_PROPERTIES);
const RESPONSE = {
  type: 'object',
  properties: {
    ...shownProperties(ROLE_ASSIGNMENT_PROPERTIES),
    principal: { type: 'object' },
    directoryScope: { type: 'object' },
    roleDefinition: selectable(shownWhole(ROLE_DEFINITION.properties)),
  },
};

function valuesOf(roleDefinitionId: string, principalId: string): Values & { id: string } {
  const id = assignmentIdOf(roleDefinitionId, principalId);
  const values = { principalId, roleDefinitionId, directoryScopeId: '/' };
  return { ...showWhole(ROLE_ASSIGNMENT_PROPERTIES, values), id };
}

/** Returns a function that shows an assignment as the request's `$select` and `$expand` ask. */
function presenter(call: Call): (assignment: RoleAssignment) => Promise<Values> {
  const select = selector(call, TYPE, WHOLE);
  const ends = expandedEnds(call);
  return async (assignment) => {
    const shown = { ...select(valuesOf(assignment.template.id, assignment.principal.id)) };
    for (const [name, show] of ends) shown[name] = await show(assignment);
    return shown;
  };
}

async function list(call: Call): Promise<object> {
  const show = presenter(call);
  const limit = pageSize(call.options.get('$top'));
  const { assignments, hasMore } = await listAssignments(call, limit, readCursor(call, [PATH]));
  const page = new PageFiller(call.budget);
  const isWhole = await page.fill(assignments, show);
  const last = hasMore || !isWhole ? assignments[page.entries.length - 1] : undefined;
  const cursor = last && { value: last.template.id, id: last.principal.id };
  return call.inContext(PATH, {
    '@odata.count': wantsCount(call.options) ? await countAssignments(call) : undefined,
    '@odata.nextLink': cursor && nextLink(call, [PATH], cursor),
    value: page.entries,
  });
}

export const ROLE_ASSIGNMENT_ROUTES: GraphRoute[] = [
  {
    method: 'GET',
    path: PATH,
    permissions: DIRECTORY_ROLES.read,
    summary: 'List the members of all directory roles, as role assignments',
    options: [...ENTITY_OPTIONS, '$filter', '$count', '$top', '$skiptoken'],
    response: collectionSchema(RESPONSE),
    handle: list,
  },
  {
    method: 'GET',
    path: `${PATH}/$count`,
    permissions: DIRECTORY_ROLES.read,
    summary: 'Count the role assignments',
    options: ['$filter'],
    response: { type: 'integer' },
    handle: countAssignments,
  },
  ...Object.entries(ENDS).map(([name, end]): GraphRoute => ({
    method: 'GET',
    path: `${PATH}/{roleAssignmentId}/${name}`,
    permissions: DIRECTORY_ROLES.read,
    summary: `Read a role assignment's ${name}`,
    options: ['$select'],
    response: { type: 'object' },
    handle: async (call) => {
      const show = end(call, call.options.get('$select'));
      const assignment = await assignmentWithId(call, call.key('roleAssignmentId').value);
      const set =
        name === 'roleDefinition' ? 'roleManagement/directory/roleDefinitions' : 'directoryObjects';
      return call.inContext(`${set}/$entity`, await show(assignment));
    },
  })),
  actionRoute({
    path: PATH,
    permissions: WRITE_ROLES,
    summary: 'Assign a directory role',
    status: 201,
    parameters: ROLE_ASSIGNMENT_PROPERTIES,
    response: RESPONSE,
    handle: async (call, { roleDefinitionId, principalId }) => {
      await call.execute(AssignDirectoryRole, {
        template: templateAt(roleDefinitionId),
        principalId,
      });
      const values = valuesOf(roleDefinitionId, principalId);
      call.responseHeaders.location = call.link(`${PATH}/${values.id}`);
      return call.inContext(`${PATH}/$entity`, selector(call, TYPE, WHOLE)(values));
    },
  }),
  {
    method: 'GET',
    path: `${PATH}/{roleAssignmentId}`,
    permissions: DIRECTORY_ROLES.read,
    summary: 'Read a role assignment',
    options: ENTITY_OPTIONS,
    response: RESPONSE,
    handle: async (call) => {
      const show = presenter(call);
      const assignment = await assignmentWithId(call, call.key('roleAssignmentId').value);
      return call.inContext(`${PATH}/$entity`, await show(assignment));
    },
  },
  {
    method: 'DELETE',
    path: `${PATH}/{roleAssignmentId}`,
    permissions: WRITE_ROLES,
    summary: 'Remove a role assignment',
    status: 204,
    handle: async (call) => {
      const { roleId, principal } = await assignmentWithId(
        call,
        call.key('roleAssignmentId').value,
      );
      const from = { type: 'directoryRole', id: roleId } as const;
      await call.execute(RemoveLinks, { relation: 'member', from, to: [principal.id] });
    },
  },
];
