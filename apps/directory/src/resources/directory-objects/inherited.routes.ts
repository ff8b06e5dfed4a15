import { flag, guid, list, oneOf, required } from '#schema';
import { collectionSchema } from '../../graph/read-routes.js';
import type { GraphRoute } from '../../graph/route.js';
import { actionRoute } from '../../graph/write-routes.js';
import { validateNewGroupRoute } from '../groups/group-validation.routes.js';
import { membershipRoutes } from './membership.routes.js';
import type { ObjectCollection } from './object-collection.js';

const GRAPH_TYPES = oneOf(
  'directoryObject',
  'user',
  'group',
  'orgContact',
  'directoryRole',
  'directoryRoleTemplate',
  'application',
  'servicePrincipal',
  'organization',
  'device',
  'administrativeUnit',
);

function byIdsRoute({ path, read, itemSchema, showAll }: ObjectCollection): GraphRoute {
  return actionRoute({
    path: `${path}/getByIds`,
    permissions: read,
    summary: 'Read up to 1,000 objects by id',
    readsOnly: true,
    options: ['$select'],
    parameters: { ids: required(list(guid, 1000)), types: list(GRAPH_TYPES, 10) },
    response: collectionSchema(itemSchema),
    handle: async (call, { ids, types = [] }) => {
      const isAny = types.length === 0 || types.includes('directoryObject');
      const value = await showAll(call, ids, isAny ? undefined : types);
      return call.inContext('directoryObjects', { value });
    },
  });
}

function extensionsRoute(path: string): GraphRoute {
  return actionRoute({
    path: `${path}/getAvailableExtensionProperties`,
    permissions: ['Directory.Read.All'],
    summary: 'List the directory extensions, of which a tenant here has none',
    readsOnly: true,
    parameters: { isSyncedFromOnPremises: flag },
    response: collectionSchema({ type: 'object' }),
    handle: async (call) =>
      call.inContext('Collection(microsoft.graph.extensionProperty)', { value: [] }),
  });
}

/** Returns the actions that every collection of directory objects has. */
export function inheritedRoutes(collection: ObjectCollection): GraphRoute[] {
  return [
    byIdsRoute(collection),
    extensionsRoute(collection.path),
    validateNewGroupRoute(collection.path),
    ...membershipRoutes(collection),
  ];
}
