import type { Permission, User } from '#domain';
import { ApiError } from '#platform';
import type { Call } from '../../graph/call.js';
import { objectAt } from '../../graph/object-lookup.js';
import { USERS } from '../users/user.resource.js';

export const METHODS = 'users/{id}/authentication';

export const READ_METHODS = {
  permissions: ['UserAuthenticationMethod.Read.All'],
  forUsers: { self: ['UserAuthenticationMethod.Read'] },
} as const;

export const WRITE_METHODS: readonly Permission[] = ['UserAuthenticationMethod.ReadWrite.All'];

export function denied(message: string): ApiError {
  return new ApiError(403, 'Authorization_RequestDenied', message);
}

/**
 * The user at `{id}`, unless that is the caller. Changing one's own methods needs a fresh sign-in
 * with the best of them, which only login can ask for.
 */
export async function anotherUser(call: Call): Promise<User> {
  const user = await objectAt(call, USERS);
  if (call.caller.kind !== 'user' || call.caller.actor !== user.id) return user;
  const page = `${call.services.settings.loginUrl}/login/account`;
  throw denied(`Change your own sign-in methods at ${page}, which asks for a fresh sign-in.`);
}
