import { fold, notFound, RESTORABLE_TYPES, type Permission, type Restorable } from '#domain';
import type { Call } from '../../graph/call.js';
import { entity } from '../../graph/presentation.js';
import { NO_SEARCHES, unsupportedQuery } from '../../graph/query-options.js';
import { readPresentation } from '../../graph/read-presentation.js';
import { collectionRoutes, entitySchema } from '../../graph/read-routes.js';
import type { ResourceSet } from '../../graph/resource-set.js';
import { unlisted, type GraphRoute } from '../../graph/route.js';
import { actionRoute } from '../../graph/write-routes.js';
import { permissionsToDelete, writable, type RestorableType } from './delete-route.js';
import { deletedItem } from './deletion.commands.js';
import { withLinkSteps } from './link-steps.js';
import { PurgeObject } from './purge.commands.js';
import { RestoreObject } from './restore.commands.js';
import { restoredWithApplication } from './restored-principal.js';

function itemAt(call: Call): Promise<Restorable> {
  return deletedItem(call.state, fold(call.key().value));
}

export async function restore(call: Call): Promise<Restorable> {
  const principal = await restoredWithApplication(call, fold(call.key().value));
  if (principal) return writable(call, principal);
  const { id } = await writable(call, await itemAt(call));
  return withLinkSteps(call, () => call.execute(RestoreObject, id));
}

/** Other writes of the tenant take their turns between the steps. */
async function purge(call: Call): Promise<void> {
  const { id } = await writable(call, await itemAt(call));
  let progress;
  do progress = await call.execute(PurgeObject, { id });
  while (progress === 'unfinished');
}

const path = 'directory/deletedItems';

export function deletedItemRoutes(known: ResourceSet): GraphRoute[] {
  const toRead = (type: RestorableType): readonly Permission[] => known.of(type).read;
  const resources = known.ofEach(RESTORABLE_TYPES);
  const readAny = [...new Set(RESTORABLE_TYPES.flatMap(toRead))];
  const response = entitySchema(...resources);
  return [
    ...resources.flatMap((resource) =>
      collectionRoutes({
        path: `${path}/microsoft.graph.${resource.graphType}`,
        what: `deleted ${resource.collection}`,
        permissions: resource.read,
        resources: [resource],
        source: () => ({ deleted: true, presentation: { authorised: true } }),
      }),
    ),
    // As in Graph, a list needs a cast. One to any other type than those above leaves nothing.
    ...unlisted(
      ...collectionRoutes({
        path,
        what: 'deleted items of another type',
        permissions: readAny,
        takesCast: true,
        resources: [],
        source: (call) => {
          if (call.hasCast) return { presentation: {} };
          throw unsupportedQuery(`${NO_SEARCHES} Add a cast, such as /microsoft.graph.user.`);
        },
      }),
    ),
    {
      method: 'GET',
      path: `${path}/{id}`,
      permissions: readAny,
      summary: 'Read a deleted item',
      takesCast: true,
      options: ['$select'],
      response,
      handle: async (call) => {
        const item = await itemAt(call);
        call.demand(toRead(item.objectType));
        if (call.afterCast([item.objectType]).length === 0) throw notFound(item.id);
        return entity(call, item, { ...readPresentation(call, [item.objectType]), typed: true });
      },
    },
    actionRoute({
      path: `${path}/{id}/restore`,
      permissions: permissionsToDelete(RESTORABLE_TYPES),
      summary: 'Restore a deleted item, with its memberships and assignments',
      parameters: {},
      response,
      handle: async (call) => entity(call, await restore(call), { typed: true }),
    }),
    {
      method: 'DELETE',
      path: `${path}/{id}`,
      permissions: permissionsToDelete(RESTORABLE_TYPES),
      summary: 'Purge a deleted item',
      status: 204,
      handle: purge,
    },
  ];
}
