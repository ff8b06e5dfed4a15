import type { AccessUser, User } from '#domain';
import type { StateReader } from '../state/state-reader.js';
import { containersOf } from './privileges.js';

/** A user as conditional access sees them. */
export async function accessUserOf(state: StateReader, user: User): Promise<AccessUser> {
  const containers = await containersOf(state, [user.id]);
  return {
    id: user.id,
    isGuest: user.userType === 'Guest',
    groupIds: containers.flatMap((each) => (each.objectType === 'group' ? each.id : [])),
    roleTemplateIds: containers.flatMap((each) =>
      each.objectType === 'directoryRole' ? each.roleTemplateId : [],
    ),
  };
}
