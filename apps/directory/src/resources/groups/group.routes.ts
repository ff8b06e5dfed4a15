import type { Changes } from '#schema';
import { newObjectId } from '../../core/commits/object-ids.js';
import type { Call } from '../../graph/call.js';
import { created } from '../../graph/presentation.js';
import type { GraphRoute } from '../../graph/route.js';
import { openToOwners } from '../../graph/signed-in-user.js';
import { withUpsert } from '../../graph/upsert.js';
import { createRoute, updateRoute } from '../../graph/write-routes.js';
import { assignmentRoutes } from '../assignments/assignment.routes.js';
import { deleteRoute } from '../deleted-items/delete-route.js';
import { referenceRoutes } from '../references/reference.routes.js';
import { VALIDATE_GROUP_ROUTE } from './group-validation.routes.js';
import { CreateGroup, UpdateGroup, type GroupInput } from './group.commands.js';
import { GROUPS } from './group.resource.js';
import { READ_USERS, RULE_ROUTES } from './rule.routes.js';

const WRITE = ['Group.ReadWrite.All'] as const;
const WRITE_MEMBERS = ['GroupMember.ReadWrite.All'] as const;

function groupInput(call: Call, id: string, body: Changes<typeof GROUPS.properties>): GroupInput {
  if (body.membershipRule) call.demand(READ_USERS);
  const { 'members@odata.bind': members, 'owners@odata.bind': owners, ...properties } = body;
  return { id, properties, members, owners };
}

async function create(call: Call, body: Changes<typeof GROUPS.properties>): Promise<object> {
  return created(
    call,
    await call.execute(
      CreateGroup,
      groupInput(call, call.idOfNewObject(newObjectId(call.tenantId)), body),
    ),
  );
}

const update = updateRoute(GROUPS, WRITE_MEMBERS, (call, id, body) => {
  if (Object.keys(body).some((name) => name !== 'members@odata.bind')) {
    call.demand(WRITE, { owner: true });
  }
  return call.execute(UpdateGroup, groupInput(call, id, body));
});

export const GROUP_ROUTES: GraphRoute[] = [
  createRoute(GROUPS, WRITE, create),
  ...openToOwners(
    withUpsert(update, { resource: GROUPS, permissions: WRITE, create }),
    deleteRoute(GROUPS),
    ...referenceRoutes(GROUPS, 'member', WRITE_MEMBERS),
    ...referenceRoutes(GROUPS, 'owner', WRITE),
  ),
  VALIDATE_GROUP_ROUTE,
  ...RULE_ROUTES,
  ...assignmentRoutes(GROUPS, 'appRoleAssignments', 'principalId'),
];
