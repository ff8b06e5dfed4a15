import type { Permission } from '#domain';
import { readCreation, schemaOf, type Changes, type Creation, type Shape } from '#schema';
import type { Call } from './call.js';
import { idOf, objectAt } from './object-lookup.js';
import { present } from './presentation.js';
import { entitySchema } from './read-routes.js';
import type { Resource } from './resource.js';
import { typedRoute, type GraphRoute, type TypedRoute } from './route.js';
import { readUpdate } from './sent-back.js';

type Described<S extends Shape> = Resource & { readonly properties: S };

export function createRoute<S extends Shape>(
  resource: Described<S>,
  permissions: readonly Permission[],
  create: (call: Call, body: Creation<S>) => Promise<object>,
): GraphRoute {
  return {
    method: 'POST',
    path: resource.collection,
    permissions,
    summary: `Create one of the ${resource.collection}`,
    status: 201,
    body: schemaOf(resource.properties, 'create'),
    response: entitySchema(resource),
    handle: (call) => create(call, readCreation<S>(resource.properties, call.body)),
  };
}

export function updateRoute<S extends Shape>(
  resource: Described<S>,
  permissions: readonly Permission[],
  update: (call: Call, id: string, body: Changes<S>) => Promise<object | void>,
  prepare?: (call: Call, body: unknown) => Promise<unknown>,
): GraphRoute {
  return {
    method: 'PATCH',
    path: `${resource.collection}/{id}`,
    permissions,
    summary: `Update one of the ${resource.collection}`,
    status: 204,
    body: schemaOf(resource.properties, 'update'),
    handle: async (call) => {
      const whole = { select: Object.keys(resource.properties), authorised: true };
      const given = prepare ? await prepare(call, call.body) : call.body;
      const body = await readUpdate<S>(resource.properties, given, async () =>
        present(call, await objectAt(call, resource), whole),
      );
      return update(call, await idOf(call, resource), body);
    },
  };
}

export type Action<S extends Shape, Body> = Omit<TypedRoute<Body>, 'method' | 'body' | 'handle'> & {
  readonly method?: GraphRoute['method'];
  readonly parameters: S;
  readonly handle: (call: Call, parameters: Creation<S>) => ReturnType<TypedRoute<Body>['handle']>;
};

/** A POST whose body holds parameters. If none is required, the body may be left out. */
export function actionRoute<S extends Shape, Body>({
  parameters,
  handle,
  ...route
}: Action<S, Body>): GraphRoute {
  return typedRoute<Body>({
    method: 'POST',
    ...route,
    body: schemaOf(parameters, 'create'),
    handle: (call) => handle(call, readCreation(parameters, call.body ?? {})),
  });
}
