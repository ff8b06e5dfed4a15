import { invalid } from '#domain';
import { readCreation, type Creation, type Shape } from '#schema';
import type { Call } from './call.js';
import type { Resource } from './resource.js';
import type { GraphRoute } from './route.js';

export interface Upsert<S extends Shape> extends Pick<GraphRoute, 'permissions'> {
  readonly resource: Resource & { readonly properties: S };
  readonly create: (call: Call, body: Creation<S>) => Promise<object>;
}

export function prefersToCreate({ request }: Call): boolean {
  return /\bcreate-if-missing\b/i.test(String(request.headers.prefer));
}

/**
 * With `Prefer: create-if-missing`, a PATCH of a `uniqueName` that nothing has creates the object.
 * That needs the `permissions` to create one.
 */
export function withUpsert<S extends Shape>(
  update: GraphRoute,
  { resource, permissions, create }: Upsert<S>,
): GraphRoute {
  return {
    ...update,
    handle: async (call) => {
      const { property, value } = call.key();
      const name = property?.toLowerCase() === 'uniquename' && resource.keys?.uniqueName?.(value);
      if (!name || !prefersToCreate(call) || (await call.state.claimant(name)))
        return update.handle(call);
      call.demand(permissions);
      const body = readCreation<S>(resource.properties, call.body);
      const { uniqueName: given } = body as { uniqueName?: string | null };
      if (given && given !== value)
        throw invalid("Property 'uniqueName' must be the key in the URL.");
      const uniqueName = resource.properties.uniqueName?.read(value, 'uniqueName');
      return create(call, { ...body, uniqueName });
    },
  };
}
