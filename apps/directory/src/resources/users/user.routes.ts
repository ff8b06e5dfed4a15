import { OWN_TO_CHANGE, type Permission } from '#domain';
import { BooleanResponse, type Changes } from '#schema';
import { newObjectId } from '../../core/commits/object-ids.js';
import type { Call } from '../../graph/call.js';
import { idOf } from '../../graph/object-lookup.js';
import { created } from '../../graph/presentation.js';
import type { GraphRoute } from '../../graph/route.js';
import { actionRoute, createRoute, updateRoute } from '../../graph/write-routes.js';
import { assignmentRoutes } from '../assignments/assignment.routes.js';
import { deleteRoute } from '../deleted-items/delete-route.js';
import { licenseRoutes } from '../licenses/license.routes.js';
import { managerRoutes } from '../references/reference.routes.js';
import { CreateUser, RevokeSignInSessions, UpdateUser, type UserInput } from './user.commands.js';
import { USERS } from './user.resource.js';

export const WRITE_USERS: readonly Permission[] = ['User.ReadWrite.All', 'Directory.ReadWrite.All'];
const WRITE_SELF = { self: ['User.ReadWrite'] } as const;

/** The password is hashed here, so that no tenant's queue waits for Argon2. */
async function userInput(
  call: Call,
  id: string,
  body: Changes<typeof USERS.properties>,
): Promise<UserInput> {
  const { passwordProfile, ...properties } = body;
  if (!passwordProfile) return { id, properties };
  const { password, forceChangePasswordNextSignIn: mustChange } = passwordProfile;
  const owner = { tenantId: call.tenantId, userId: id };
  // A new password clears the demand to change it, unless the same request makes that demand.
  const forceChangePasswordNextSignIn =
    mustChange || (password || mustChange === false ? null : undefined);
  return {
    id,
    properties: { ...properties, forceChangePasswordNextSignIn },
    sealedPasswordHash: password && (await call.services.passwords.hash(password, owner)),
  };
}

export const USER_ROUTES: GraphRoute[] = [
  createRoute(USERS, WRITE_USERS, async (call, body) =>
    created(
      call,
      await call.execute(
        CreateUser,
        await userInput(call, call.idOfNewObject(newObjectId(call.tenantId)), body),
      ),
    ),
  ),
  {
    ...updateRoute(USERS, WRITE_USERS, async (call, id, body) => {
      if (Object.keys(body).some((name) => !OWN_TO_CHANGE.includes(name))) call.demand(WRITE_USERS);
      return call.execute(UpdateUser, await userInput(call, id, body));
    }),
    forUsers: WRITE_SELF,
  },
  deleteRoute(USERS),
  ...managerRoutes(USERS, WRITE_USERS),
  ...licenseRoutes(USERS, WRITE_USERS),
  ...assignmentRoutes(USERS, 'appRoleAssignments', 'principalId'),
  actionRoute({
    path: 'users/{id}/revokeSignInSessions',
    permissions: WRITE_USERS,
    forUsers: WRITE_SELF,
    summary: "End all of a user's sign-in sessions",
    response: BooleanResponse,
    parameters: {},
    handle: async (call) => {
      await call.execute(RevokeSignInSessions, await idOf(call, USERS));
      return call.inContext('Edm.Boolean', { value: true });
    },
  }),
];
