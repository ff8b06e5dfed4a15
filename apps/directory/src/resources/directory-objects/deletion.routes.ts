// Deleting and restoring, in the forms that each type inherits from `directoryObject`.
import { fold, invalid, notFound, RESTORABLE_TYPES } from '#domain';
import type { Call } from '../../graph/call.js';
import { entity } from '../../graph/presentation.js';
import { entitySchema } from '../../graph/read-routes.js';
import type { GraphRoute } from '../../graph/route.js';
import { actionRoute } from '../../graph/write-routes.js';
import { APPLICATIONS } from '../applications/application.resource.js';
import { permissionsToDelete, writable } from '../deleted-items/delete-route.js';
import { restore } from '../deleted-items/deleted-item.routes.js';
import { deletedItem, DeleteObject } from '../deleted-items/deletion.commands.js';
import { GROUPS } from '../groups/group.resource.js';
import { SERVICE_PRINCIPALS } from '../service-principals/service-principal.resource.js';
import { USERS } from '../users/user.resource.js';
import type { ObjectCollection } from './object-collection.js';
import { storedItems } from './stored-collections.js';

const RESTORABLE = [USERS, GROUPS, APPLICATIONS, SERVICE_PRINCIPALS];

export const DELETED_ITEMS: ObjectCollection = {
  path: 'directory/deletedItems',
  read: [...new Set(RESTORABLE.flatMap(({ read }) => read))],
  ...storedItems(RESTORABLE, { deleted: true }),
  // An item's memberships count for nothing while it is deleted.
  containersAt: async (call) => {
    const { objectType } = await deletedItem(call.state, fold(call.key().value));
    call.demand(call.resources.of(objectType).read);
    return [];
  },
};

function restoreRoute(collection: string, held: typeof RESTORABLE): GraphRoute {
  const types = held.map(({ type }) => type);
  return actionRoute({
    path: `${collection}/{id}/restore`,
    permissions: permissionsToDelete(types),
    summary: 'Restore it from the deleted items',
    parameters: {},
    response: entitySchema(...held),
    handle: async (call) => {
      const object = await call.state.object(fold(call.key().value));
      if (!types.some((type) => type === object?.objectType)) throw notFound(call.key().value);
      return entity(call, await restore(call), { typed: true });
    },
  });
}

async function deleteAny(call: Call): Promise<void> {
  const id = fold(call.key().value);
  const object = await call.state.require(id, ...RESTORABLE_TYPES, 'contact', 'directoryRole');
  if (object.objectType === 'contact' || object.objectType === 'directoryRole') {
    throw invalid('Only a user, a group, an application or a service principal can be deleted.');
  }
  await writable(call, object);
  await call.execute(DeleteObject, { type: object.objectType, id });
}

export const DELETION_ROUTES: GraphRoute[] = [
  {
    method: 'DELETE',
    path: 'directoryObjects/{id}',
    permissions: permissionsToDelete(RESTORABLE_TYPES),
    summary: "Move an object to the deleted items, with its type's own permission",
    status: 204,
    handle: deleteAny,
  },
  restoreRoute('directoryObjects', RESTORABLE),
  ...RESTORABLE.map((each) => restoreRoute(each.collection, [each])),
];
