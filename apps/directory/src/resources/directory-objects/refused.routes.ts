// Microsoft's SDKs offer these because Graph's metadata allows them, but Graph refuses them too.
import { notFound, RESTORABLE_TYPES, type Permission } from '#domain';
import { NO_SEARCHES, QUERY_OPTIONS, unsupportedQuery } from '../../graph/query-options.js';
import { unlisted, type GraphRoute } from '../../graph/route.js';
import { permissionsToDelete } from '../deleted-items/delete-route.js';
import { ORGANIZATION } from '../organization/organization.resource.js';
import { DIRECTORY_ROLES } from '../roles/role.resource.js';

function refusedRead(
  path: string,
  permissions: readonly Permission[],
  message: string,
): GraphRoute {
  return {
    method: 'GET',
    path,
    permissions,
    summary: 'Refused, as in Graph',
    options: QUERY_OPTIONS,
    handle: () => Promise.reject(unsupportedQuery(message)),
  };
}

const NO_DELTA = 'Differential query is not supported for entity type';

/** None of these is ever among the deleted items. */
const NEVER_DELETED = ['contacts', 'directoryRoles', 'directoryRoleTemplates', 'organization'];

export const REFUSED_ROUTES = unlisted(
  refusedRead('directoryObjects', ['Directory.Read.All'], NO_SEARCHES),
  refusedRead('directoryObjects/$count', ['Directory.Read.All'], NO_SEARCHES),
  refusedRead('organization/delta', ORGANIZATION.read, `${NO_DELTA}: Organization`),
  refusedRead('directoryRoleTemplates/delta', DIRECTORY_ROLES.read, `${NO_DELTA}: RoleTemplate`),
  ...NEVER_DELETED.map((collection): GraphRoute => ({
    method: 'POST',
    path: `${collection}/{id}/restore`,
    permissions: permissionsToDelete(RESTORABLE_TYPES),
    summary: 'Refused, as in Graph',
    handle: (call) => Promise.reject(notFound(call.key().value)),
  })),
);
