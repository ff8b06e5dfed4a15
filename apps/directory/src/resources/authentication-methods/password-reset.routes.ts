import { fold, notFound, PASSWORD_METHOD_ID, type User } from '#domain';
import { OperationResponse, password, PasswordResetResponse } from '#schema';
import { generatePassword } from '#secrets';
import type { Call } from '../../graph/call.js';
import { objectAt } from '../../graph/object-lookup.js';
import { typedRoute, type GraphRoute } from '../../graph/route.js';
import { actionRoute } from '../../graph/write-routes.js';
import { UpdateUser } from '../users/user.commands.js';
import { USERS } from '../users/user.resource.js';
import { anotherUser, denied, METHODS, READ_METHODS, WRITE_METHODS } from './method-access.js';

/** A reset is stored before it is answered, so its operation is only a name for the new password. */
function operationIdOf(call: Call, sealedPasswordHash: User['sealedPasswordHash'] = ''): string {
  const hex = call.services.keyring.digest('operation', sealedPasswordHash).toString('hex', 0, 16);
  return hex.replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
}

async function reset(call: Call, given: string | undefined): Promise<{ newPassword?: string }> {
  const { id } = await anotherUser(call);
  const { value: methodId } = call.key('methodId');
  if (fold(methodId) !== PASSWORD_METHOD_ID) throw notFound(methodId);
  if (call.caller.kind === 'application') {
    throw denied("This needs a signed-in user. An application changes the user's passwordProfile.");
  }
  const newPassword = given ?? generatePassword();
  const owner = { tenantId: call.tenantId, userId: id };
  const sealedPasswordHash = await call.services.passwords.hash(newPassword, owner);
  const properties = { forceChangePasswordNextSignIn: true };
  await call.execute(UpdateUser, { id, properties, sealedPasswordHash });
  const operationId = operationIdOf(call, sealedPasswordHash);
  call.responseHeaders.location = call.link(`users/${id}/authentication/operations/${operationId}`);
  return call.inContext('microsoft.graph.passwordResetResponse', given ? {} : { newPassword });
}

export const PASSWORD_RESET_ROUTES: GraphRoute[] = [
  ...['methods', 'passwordMethods'].map((collection) =>
    actionRoute({
      path: `${METHODS}/${collection}/{methodId}/resetPassword`,
      permissions: WRITE_METHODS,
      summary: "Reset another user's password, which they must then change. Not for applications",
      status: 202,
      response: PasswordResetResponse,
      parameters: { newPassword: password },
      handle: (call, { newPassword }) => reset(call, newPassword ?? undefined),
    }),
  ),
  typedRoute({
    ...READ_METHODS,
    method: 'GET',
    path: `${METHODS}/operations/{operationId}`,
    summary: 'Read how a reset ended, until the password changes again',
    response: OperationResponse,
    handle: async (call) => {
      const user = await objectAt(call, USERS);
      const [id, time] = [fold(call.key('operationId').value), user.lastPasswordChangeDateTime];
      if (!time || id !== operationIdOf(call, user.sealedPasswordHash)) throw notFound(id);
      const path = `users/${user.id}/authentication/methods/${PASSWORD_METHOD_ID}`;
      return call.inContext(`users('${user.id}')/authentication/operations/$entity`, {
        id,
        createdDateTime: time,
        lastActionDateTime: time,
        resourceLocation: call.link(path),
        status: 'succeeded' as const,
      });
    },
  }),
];
