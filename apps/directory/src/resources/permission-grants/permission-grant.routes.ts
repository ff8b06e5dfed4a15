import { invalid } from '#domain';
import { idOf } from '../../graph/object-lookup.js';
import { created, entity } from '../../graph/presentation.js';
import { readPresentation } from '../../graph/read-presentation.js';
import { collectionRoutes, entitySchema } from '../../graph/read-routes.js';
import type { GraphRoute } from '../../graph/route.js';
import { createRoute, updateRoute } from '../../graph/write-routes.js';
import {
  ChangeGrant,
  CreateGrant,
  RemoveGrant,
  requireGrant,
} from './permission-grant.commands.js';
import { PERMISSION_GRANTS } from './permission-grant.resource.js';

const WRITE = ['DelegatedPermissionGrant.ReadWrite.All', 'Directory.ReadWrite.All'] as const;
const { collection, read } = PERMISSION_GRANTS;

function valuesIn(scope: string): string[] {
  return scope.trim().split(/\s+/);
}

export const PERMISSION_GRANT_ROUTES: GraphRoute[] = [
  ...collectionRoutes({
    path: collection,
    what: collection,
    permissions: read,
    resources: [PERMISSION_GRANTS],
    source: () => ({ presentation: { authorised: true } }),
  }),
  {
    method: 'GET',
    path: `${collection}/{id}`,
    permissions: read,
    summary: `Read one of the ${collection}`,
    readsPast: true,
    options: ['$select'],
    response: entitySchema(PERMISSION_GRANTS),
    handle: async (call) => {
      const presentation = readPresentation(call, [PERMISSION_GRANTS.type]);
      const grant = await requireGrant(call.state, await idOf(call, PERMISSION_GRANTS));
      return entity(call, grant, presentation);
    },
  },
  createRoute(PERMISSION_GRANTS, WRITE, async (call, body) => {
    const { clientId, resourceId, consentType, scope } = body;
    const principalId = body.principalId ?? undefined;
    if ((consentType === 'Principal') !== (principalId !== undefined)) {
      throw invalid(
        "Property 'principalId' must name a user if 'consentType' is Principal, and be null if it is AllPrincipals.",
      );
    }
    const input = { clientId, resourceId, principalId, scopes: valuesIn(scope) };
    return created(call, await call.execute(CreateGrant, input));
  }),
  updateRoute(PERMISSION_GRANTS, WRITE, (call, id, { scope }) =>
    call.execute(ChangeGrant, { id, scopes: scope === undefined ? undefined : valuesIn(scope) }),
  ),
  {
    method: 'DELETE',
    path: `${collection}/{id}`,
    permissions: WRITE,
    summary: `Delete one of the ${collection}`,
    status: 204,
    handle: async (call) => call.execute(RemoveGrant, await idOf(call, PERMISSION_GRANTS)),
  },
];
