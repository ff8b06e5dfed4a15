import { IMAGE_TYPES, PERMISSIONS, withImplied, type Permission } from '#domain';
import { BatchResponse } from '#schema';
import { BATCH_SCHEMA } from '../batch-request.js';
import type { GraphApi } from '../graph-api.js';
import { entitySchema } from '../read-routes.js';
import type { ResourceSet } from '../resource-set.js';
import { isWrite, type GraphRoute } from '../route.js';
import { answer, content, jsonRequest, reference, type Operation } from './operation.js';
import { parametersOf } from './parameters.js';

const OPERATOR = { operatorToken: [], tenantHeader: [] };
const REFUSED = { default: reference('responses', 'graphError') };
const IMAGE = { content: Object.fromEntries(IMAGE_TYPES.map((type) => [type, { schema: {} }])) };
const WRITE_HEADERS = {
  'Tenantry-Position': reference('headers', 'position'),
  'Tenantry-Sync': reference('headers', 'sync'),
};

/** The route's own permissions, then those that include one of them. */
function sufficient(declared: readonly Permission[]): Permission[] {
  const wider = PERMISSIONS.filter((held) =>
    declared.some((needed) => withImplied([held]).has(needed)),
  );
  return [...new Set([...declared, ...wider])];
}

function quoted(names: readonly string[]): string {
  return names.map((name) => `\`${name}\``).join(', ');
}

function descriptionOf(
  { forUsers = {}, takesCast }: GraphRoute,
  permissions: readonly Permission[],
): string {
  const { self, basic, owner, needsRole } = forUsers;
  return [
    `Needs one of: ${quoted(permissions)}.`,
    self && `On a signed-in user's own account, one of these scopes is enough: ${quoted(self)}.`,
    basic && `The scope ${quoted([basic])} shows the basic properties.`,
    owner && 'A signed-in owner needs no directory role.',
    needsRole && 'A signed-in user needs a directory role.',
    takesCast && 'It takes a cast to any type, such as `/graph.user`.',
  ]
    .filter(Boolean)
    .join(' ');
}

function success({ status, isImage, response = { type: 'object' } }: GraphRoute): object {
  if (status === 204) return {};
  if (isImage) return IMAGE;
  return content(response.type === 'integer' ? 'text/plain' : 'application/json', response);
}

/** A PATCH that has generated a key must show it. */
function generatedKey({ method, body }: GraphRoute, resources: ResourceSet): object | undefined {
  if (method !== 'PATCH' || !Object.hasOwn(body?.properties ?? {}, 'keyCredentials'))
    return undefined;
  const updated = entitySchema(...resources.ofEach(['application', 'servicePrincipal']));
  return answer(200, {
    description: 'With a generated key.',
    ...content('application/json', updated),
  });
}

function operationOf(route: GraphRoute, resources: ResourceSet): Operation {
  const { method, path, summary, status = 200 } = route;
  const writes = isWrite(route);
  const permissions = sufficient(route.permissions);
  return {
    method,
    path: `/v1.0/${path}`,
    tag: path.replace(/\/.*/, ''),
    details: {
      summary,
      description: descriptionOf(route, permissions),
      'x-access': 'permission',
      security: [...permissions.map((name) => ({ accessToken: [name] })), OPERATOR],
      parameters: [
        ...parametersOf(path, route.options),
        ...(writes ? [reference('parameters', 'prefer')] : []),
        ...(route.readsPast ? [reference('parameters', 'asOf')] : []),
      ],
      requestBody: route.isImage && method === 'PUT' ? IMAGE : jsonRequest(route.body),
      responses: {
        ...answer(status, { ...success(route), headers: writes ? WRITE_HEADERS : undefined }),
        ...(route.mayCreate &&
          answer(201, { ...success({ ...route, status: 201 }), headers: WRITE_HEADERS })),
        ...generatedKey(route, resources),
        ...REFUSED,
      },
    },
  };
}

const BATCH: Operation = {
  method: 'POST',
  path: '/v1.0/$batch',
  tag: 'batch',
  details: {
    summary: 'Run up to 20 requests',
    description: 'Each request in it needs its own permission.',
    'x-access': 'permission',
    security: [{ accessToken: [] }, OPERATOR],
    parameters: [reference('parameters', 'prefer')],
    requestBody: jsonRequest(BATCH_SCHEMA),
    responses: {
      ...answer(200, { ...content('application/json', BatchResponse), headers: WRITE_HEADERS }),
      ...REFUSED,
    },
  },
};

export function graphOperations({ routes, resources }: GraphApi): Operation[] {
  const listed = routes.filter(({ isUnlisted }) => !isUnlisted);
  return [...listed.map((route) => operationOf(route, resources)), BATCH];
}
