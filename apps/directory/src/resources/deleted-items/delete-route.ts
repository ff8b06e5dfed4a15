import type { Permission, Restorable } from '#domain';
import type { Call } from '../../graph/call.js';
import { idOf } from '../../graph/object-lookup.js';
import type { ResourceNames } from '../../graph/resource.js';
import type { GraphRoute } from '../../graph/route.js';
import {
  isOwningClient,
  OWNED_BY,
  requireOwnership,
  WRITE_APPLICATIONS,
} from '../ownership/owning-clients.js';
import { DeleteObject } from './deletion.commands.js';

export type RestorableType = Restorable['objectType'];

/** The permissions to delete, restore or purge each type. A caller needs any one of them. */
const DELETE_PERMISSIONS: Record<RestorableType, readonly Permission[]> = {
  user: ['User.ReadWrite.All'],
  group: ['Group.ReadWrite.All'],
  application: WRITE_APPLICATIONS,
  servicePrincipal: WRITE_APPLICATIONS,
};

/** What a route for any of these types admits. Its handler must then call `writable`. */
export function permissionsToDelete(types: readonly RestorableType[]): Permission[] {
  const mayBeOwned = types.includes('application') || types.includes('servicePrincipal');
  const permissions = new Set(types.flatMap((type) => DELETE_PERMISSIONS[type]));
  return mayBeOwned ? [...permissions, OWNED_BY] : [...permissions];
}

/** Demands the permission to delete, restore or purge this very object. */
export async function writable(call: Call, item: Restorable): Promise<Restorable> {
  if ('appId' in item && isOwningClient(call)) await requireOwnership(call, item.id);
  else call.demand(DELETE_PERMISSIONS[item.objectType]);
  return item;
}

export function deleteRoute(resource: ResourceNames<RestorableType>): GraphRoute {
  const { type, collection } = resource;
  return {
    method: 'DELETE',
    path: `${collection}/{id}`,
    permissions: DELETE_PERMISSIONS[type],
    summary: `Move one of the ${collection} to the deleted items`,
    status: 204,
    handle: async (call) => call.execute(DeleteObject, { type, id: await idOf(call, resource) }),
  };
}
