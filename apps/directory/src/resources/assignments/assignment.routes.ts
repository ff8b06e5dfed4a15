import {
  ASSIGNEE_TYPES,
  DEFAULT_APP_ROLE_ID,
  fold,
  invalid,
  notFound,
  type AppRoleAssignment,
} from '#domain';
import type { Call } from '../../graph/call.js';
import { objectAt } from '../../graph/object-lookup.js';
import { entity } from '../../graph/presentation.js';
import { readPresentation } from '../../graph/read-presentation.js';
import { entitySchema } from '../../graph/read-routes.js';
import type { Resource } from '../../graph/resource.js';
import type { GraphRoute } from '../../graph/route.js';
import { actionRoute } from '../../graph/write-routes.js';
import { AssignRole, UnassignRole } from './assignment.commands.js';
import { ASSIGNMENTS } from './assignment.resource.js';

const WRITE = ['AppRoleAssignment.ReadWrite.All', 'Directory.ReadWrite.All'] as const;

/** Returns the routes to a resource's assignments, in each of which the resource is the `end`. */
export function assignmentRoutes(
  resource: Resource,
  name: string,
  end: 'principalId' | 'resourceId',
): GraphRoute[] {
  const path = `${resource.collection}/{id}/${name}`;
  const response = entitySchema(ASSIGNMENTS);
  const navigation = resource.navigations?.[name];
  /** Finds any assignment that the collection lists, and says whether it is the object's own. */
  const assignmentAt = async (call: Call): Promise<AppRoleAssignment & { isOwn: boolean }> => {
    const { id } = await objectAt(call, resource);
    const { value } = call.key('assignmentId');
    const assignment = await call.state.find(fold(value), 'appRoleAssignment');
    if (!assignment) throw notFound(value);
    const ends = [...new Set([assignment.principalId, assignment.resourceId])];
    const liveEnds = await call.state.findAll(ends, ...ASSIGNEE_TYPES);
    if (liveEnds.length < ends.length) throw notFound(value);
    const isOwn = assignment[end] === id;
    const membership = { relation: 'member', from: assignment.principalId, to: id } as const;
    if (isOwn || (navigation?.throughGroups && (await call.state.isLinked(membership)))) {
      return { ...assignment, isOwn };
    }
    throw notFound(value);
  };
  return [
    actionRoute({
      path,
      permissions: WRITE,
      summary: 'Assign an app role',
      status: 201,
      parameters: ASSIGNMENTS.properties,
      response,
      handle: async (call, body) => {
        const { id } = await objectAt(call, resource);
        if (body[end] !== id)
          throw invalid(`Property '${end}' must be ${id}, the object in the URL.`);
        const input = { ...body, appRoleId: body.appRoleId ?? DEFAULT_APP_ROLE_ID };
        return entity(call, await call.execute(AssignRole, input));
      },
    }),
    {
      method: 'GET',
      path: `${path}/{assignmentId}`,
      permissions: navigation?.permissions ?? resource.read,
      summary: 'Read an app role assignment',
      options: ['$select'],
      response,
      handle: async (call) =>
        entity(call, await assignmentAt(call), readPresentation(call, ['appRoleAssignment'])),
    },
    {
      method: 'DELETE',
      path: `${path}/{assignmentId}`,
      permissions: WRITE,
      summary: 'Remove an app role assignment',
      status: 204,
      handle: async (call) => {
        const { id, principalId, isOwn } = await assignmentAt(call);
        if (isOwn) return call.execute(UnassignRole, id);
        throw invalid(
          `The assignment belongs to the group ${principalId}. Remove it from that group, or take the user out of the group.`,
        );
      },
    },
  ];
}
