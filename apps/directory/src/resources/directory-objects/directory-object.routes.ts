import { fold, type DirectoryObject } from '#domain';
import { containersOf } from '../../core/callers/privileges.js';
import type { Call } from '../../graph/call.js';
import { ENTITY_OPTIONS } from '../../graph/collection.js';
import { mixedDeltaRoute } from '../../graph/delta/mixed-delta.routes.js';
import { entity } from '../../graph/presentation.js';
import { readPresentation } from '../../graph/read-presentation.js';
import { entitySchema } from '../../graph/read-routes.js';
import type { Resource } from '../../graph/resource.js';
import type { GraphRoute } from '../../graph/route.js';
import { APPLICATIONS } from '../applications/application.resource.js';
import { CONTACTS } from '../contacts/contact.resource.js';
import { GROUPS } from '../groups/group.resource.js';
import { ORGANIZATION } from '../organization/organization.resource.js';
import { DIRECTORY_ROLES } from '../roles/role.resource.js';
import { SERVICE_PRINCIPALS } from '../service-principals/service-principal.resource.js';
import { USERS } from '../users/user.resource.js';
import { DELETED_ITEMS, DELETION_ROUTES } from './deletion.routes.js';
import { inheritedRoutes } from './inherited.routes.js';
import type { ObjectCollection } from './object-collection.js';
import { REFUSED_ROUTES } from './refused.routes.js';
import { ROLE_TEMPLATE_COLLECTION } from './role-template-collection.js';
import { collectionOfResource, storedItems } from './stored-collections.js';
import { closedToMembers } from '../../graph/signed-in-user.js';

const resources: readonly Resource[] = [
  USERS,
  GROUPS,
  CONTACTS,
  DIRECTORY_ROLES,
  APPLICATIONS,
  SERVICE_PRINCIPALS,
];
const TYPES = resources.map(({ type }) => type);

function anyObjectAt(call: Call): Promise<DirectoryObject> {
  return call.state.require(fold(call.key().value), ...call.afterCast(TYPES));
}

const DIRECTORY_OBJECTS: ObjectCollection = {
  path: 'directoryObjects',
  read: ['Directory.Read.All'],
  ...storedItems(resources),
  containersAt: async (call) => containersOf(call.state, [(await anyObjectAt(call)).id]),
};

export const DIRECTORY_OBJECT_ROUTES: GraphRoute[] = [
  {
    method: 'GET',
    path: 'directoryObjects/{id}',
    permissions: DIRECTORY_OBJECTS.read,
    summary: 'Read an object of any type',
    readsPast: true,
    takesCast: true,
    options: ENTITY_OPTIONS,
    response: entitySchema(...resources),
    handle: async (call) => {
      const object = await anyObjectAt(call);
      const requested = readPresentation(call, TYPES, { expandable: [object.objectType] });
      return entity(call, object, { ...requested, typed: true });
    },
  },
  mixedDeltaRoute(resources),
  ...[
    DIRECTORY_OBJECTS,
    ...resources.map((each) => collectionOfResource(each, resources)),
    collectionOfResource(ORGANIZATION),
    ROLE_TEMPLATE_COLLECTION,
  ].flatMap(inheritedRoutes),
  ...closedToMembers(...inheritedRoutes(DELETED_ITEMS)),
  ...DELETION_ROUTES,
  ...REFUSED_ROUTES,
];
