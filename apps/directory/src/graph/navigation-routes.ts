import { fold, notFound, type DirectoryObject } from '#domain';
import type { Query } from '#storage';
import type { Call } from './call.js';
import {
  CHAIN_OPTIONS,
  ENTITY_OPTIONS,
  findObjects,
  LIST_OPTIONS,
  listCollection,
  type Source,
} from './collection.js';
import { objectAt } from './object-lookup.js';
import { entity, present, presentationOf } from './presentation.js';
import { readPresentation } from './read-presentation.js';
import { collectionRoutes, collectionSchema, entitySchema } from './read-routes.js';
import type { ResourceSet } from './resource-set.js';
import { selfScopesOf, type Navigation, type Resource } from './resource.js';
import type { GraphRoute } from './route.js';

const REFERENCE = { type: 'object', properties: { '@odata.id': { type: 'string' } } };

/** What all the routes of one navigation have in common. */
interface Linked {
  readonly name: string;
  readonly route: Pick<GraphRoute, 'method' | 'path' | 'permissions' | 'forUsers'>;
  readonly from: Resource['type'];
  readonly types: Navigation['types'];
  readonly resources: readonly Resource[];
  readonly source: (call: Call) => Promise<Omit<Source, 'types'>>;
}

async function firstOf(call: Call, linked: Linked, id?: string): Promise<DirectoryObject> {
  const query: Query = {
    types: linked.types,
    related: (await linked.source(call)).related,
    filter: id === undefined ? undefined : { kind: 'eq', property: 'id', value: fold(id) },
    limit: 1,
    meter: call.budget,
  };
  const { objects } = await findObjects(call, query);
  const object = objects.find(({ objectType }) => call.afterCast([objectType]).length > 0);
  if (!object) throw notFound(id ?? linked.name);
  return object;
}

async function readOne(call: Call, linked: Linked, id?: string): Promise<object> {
  const object = await firstOf(call, linked, id);
  const expandable = [id === undefined ? linked.from : object.objectType];
  const requested = readPresentation(call, linked.types, { expandable });
  const presentation = { authorised: false, ...presentationOf(linked.types), ...requested };
  return entity(call, object, presentation);
}

function singleRoutes(linked: Linked): GraphRoute[] {
  const { name, route, resources } = linked;
  return [
    {
      ...route,
      summary: `Read its ${name}`,
      takesCast: true,
      options: CHAIN_OPTIONS,
      response: entitySchema(...resources),
      handle: (call) => readOne(call, linked),
    },
    {
      ...route,
      path: `${route.path}/$ref`,
      summary: `Read the address of its ${name}`,
      response: REFERENCE,
      handle: async (call) =>
        call.inContext(
          '$ref',
          await present(call, await firstOf(call, linked), { byReference: true }),
        ),
    },
  ];
}

function listRoutes(linked: Linked): GraphRoute[] {
  const { name, route, types, resources, source } = linked;
  const casts = resources.length > 1 ? resources : [];
  const references: GraphRoute = {
    ...route,
    path: `${route.path}/$ref`,
    summary: `List the addresses of its ${name}`,
    options: LIST_OPTIONS.filter((option) => !ENTITY_OPTIONS.includes(option)),
    response: collectionSchema(REFERENCE),
    handle: async (call) =>
      listCollection(call, { types, ...(await source(call)), presentation: { byReference: true } }),
  };
  const item: GraphRoute = {
    ...route,
    path: `${route.path}/{objectId}`,
    summary: `Read one of its ${name}`,
    takesCast: true,
    options: ENTITY_OPTIONS,
    response: entitySchema(...resources),
    handle: (call) => readOne(call, linked, call.key('objectId').value),
  };
  return [
    ...(name === 'members' || name === 'owners' ? [references] : []),
    ...collectionRoutes({ ...route, what: `its ${name}`, takesCast: true, resources, source }),
    ...casts.flatMap((cast) =>
      collectionRoutes({
        ...route,
        path: `${route.path}/microsoft.graph.${cast.graphType}`,
        what: `the ${cast.collection} among its ${name}`,
        resources: [cast],
        source,
      }),
    ),
    // An assignment is read beside the routes that make and remove it.
    ...(types.includes('appRoleAssignment') ? [] : [item]),
  ];
}

/** Returns the routes that read what the objects of a resource link to. */
export function navigationRoutes(resource: Resource, known: ResourceSet): GraphRoute[] {
  return Object.entries(resource.navigations ?? {}).flatMap(([name, navigation]) => {
    const { types, single, permissions = resource.read, ...link } = navigation;
    const path = `${resource.collection}/{id}/${name}`;
    const forUsers = { self: selfScopesOf(resource, navigation) };
    const linked: Linked = {
      name,
      from: resource.type,
      route: { method: 'GET', path, permissions, forUsers },
      types,
      resources: known.ofEach(types),
      source: async (call) => ({
        related: { ...link, id: (await objectAt(call, resource)).id },
        presentation: presentationOf(types),
      }),
    };
    const routes = single ? singleRoutes(linked) : listRoutes(linked);
    return routes.map((route): GraphRoute => ({ ...route, readsPast: true }));
  });
}
