import type { Permission } from '#domain';
import { collectionOf, type JsonSchema } from '#schema';
import type { UserAccess } from '../core/callers/delegation.js';
import type { Call } from './call.js';
import {
  CHAIN_OPTIONS,
  COUNT_OPTIONS,
  countCollection,
  ENTITY_OPTIONS,
  LIST_OPTIONS,
  listCollection,
  type Source,
} from './collection.js';
import { objectAt } from './object-lookup.js';
import { entity } from './presentation.js';
import { readPresentation } from './read-presentation.js';
import type { Resource, ResourceNames } from './resource.js';
import type { GraphRoute } from './route.js';

export function entitySchema(...resources: readonly ResourceNames[]): JsonSchema {
  const references = resources.map(({ graphType }) => ({
    $ref: `#/components/schemas/${graphType}`,
  }));
  return references.length === 1 && references[0] ? references[0] : { anyOf: references };
}

/** `$select` and `$expand` decide at run time what its items hold, so it has no type. */
export function collectionSchema(
  items: JsonSchema,
  annotations: Record<`@${string}`, JsonSchema> = {},
): JsonSchema {
  return collectionOf(items, annotations);
}

export interface Collection {
  readonly path: string;
  readonly what: string;
  readonly permissions: readonly Permission[];
  readonly forUsers?: UserAccess;
  readonly takesCast?: true;
  readonly resources: readonly Resource[];
  readonly source: (call: Call) => Omit<Source, 'types'> | Promise<Omit<Source, 'types'>>;
}

/** Returns the routes that list and count a collection. */
export function collectionRoutes({
  path,
  what,
  permissions,
  forUsers,
  takesCast,
  resources,
  source,
}: Collection): GraphRoute[] {
  const types = resources.map(({ type }) => type);
  const sourceOf = async (call: Call): Promise<Source> => ({
    types: call.afterCast(types),
    ...(await source(call)),
  });
  return [
    {
      method: 'GET',
      path,
      permissions,
      forUsers,
      takesCast,
      summary: `List ${what}`,
      options: LIST_OPTIONS,
      response: collectionSchema(entitySchema(...resources)),
      handle: async (call) => listCollection(call, await sourceOf(call)),
    },
    {
      method: 'GET',
      path: `${path}/$count`,
      permissions,
      forUsers,
      takesCast,
      summary: `Count ${what}`,
      options: COUNT_OPTIONS,
      response: { type: 'integer' },
      handle: async (call) => countCollection(call, await sourceOf(call)),
    },
  ];
}

/** Returns the routes that read a resource's collection, and one object of it. */
export function readRoutes(resource: Resource): GraphRoute[] {
  const { collection: path, read: permissions } = resource;
  const basic = resource.basic?.scope;
  const forUsers = { self: resource.self, basic };
  // A scope may open these routes and still not show every property.
  const presentation = { authorised: false };
  const source = (): Omit<Source, 'types'> => ({ presentation });
  return [
    ...collectionRoutes({
      path,
      what: path,
      permissions,
      forUsers: { basic },
      resources: [resource],
      source,
    }),
    {
      method: 'GET',
      path: `${path}/{id}`,
      permissions,
      forUsers,
      summary: `Read one of the ${path}`,
      readsPast: true,
      options: resource.navigations?.manager ? CHAIN_OPTIONS : ENTITY_OPTIONS,
      response: entitySchema(resource),
      handle: async (call) => {
        const requested = readPresentation(call, [resource.type], { isAtKey: true });
        return entity(call, await objectAt(call, resource), { ...requested, ...presentation });
      },
    },
  ];
}
