import type { ObjectOf, ObjectType, Permission } from '#domain';
import type { Filter, Properties } from '#odata';
import type { Shape } from '#schema';
import type { Related } from '#storage';
import type { Right, UserScope } from '../core/callers/delegation.js';
import type { PastReader } from '../core/past/past-reader.js';
import type { StateReader } from '../core/state/state-reader.js';
import type { GraphServices } from './services.js';

/** The objects at the other end of one kind of link. */
export interface Navigation extends Omit<Related, 'id'> {
  readonly types: readonly ObjectType[];
  /** The navigation leads to one object, and not to a collection. */
  readonly single?: true;
  /** A caller needs any one of these. The default is the resource's `read`, or its `self`. */
  readonly permissions?: readonly Permission[];
}

/** What a resource may consult to work out a property or a filter. A `Call` is one. */
export interface ResourceContext {
  readonly tenantId: string;
  readonly state: StateReader;
  /** It is there if `state` is that of an earlier moment, which the store's queries are not. */
  readonly past?: PastReader;
  readonly services: Pick<GraphServices, 'settings' | 'store' | 'signIns'>;
  /** The request's query options. */
  readonly options?: { get(name: '$select'): string | undefined };
}

/** A property that another store holds, so that the directory's queries cannot test it. */
export interface JoinedProperty {
  readonly name: string;
  /** To select or filter it, a caller needs one of these too. */
  readonly permissions: readonly Permission[];
  /** Each path begins with the name. */
  readonly filterable: Properties;
  /** Returns the values that there are, by object id. */
  read(context: ResourceContext, ids: readonly string[]): Promise<ReadonlyMap<string, object>>;
}

/** What a resource is called, and how a URL names one of its objects. */
export interface ResourceNames<Type extends ObjectType = ObjectType> {
  readonly type: Type;
  /** The resource's name after `microsoft.graph.`. */
  readonly graphType: string;
  readonly collection: string;
  /** The properties besides `id` that identify an object, each with the maker of its unique name. */
  readonly keys?: Readonly<Record<string, (value: string) => string>>;
  /** A key in a URL that is not a GUID is taken to be this property. */
  readonly naturalKey?: string;
}

/** A Graph resource, described once. Shared code reads, pages, selects, filters and documents it. */
export interface Resource<Type extends ObjectType = ObjectType> extends ResourceNames<Type> {
  /** The properties that may be read and written. No other part of a stored object is ever shown. */
  readonly properties: Shape;
  /** The properties that are shown without `$select`. The default is all but `selectedOnly` ones. */
  readonly defaults?: readonly string[];
  /** A caller needs any one of these permissions to read the resource. */
  readonly read: readonly Permission[];
  /** Any one of these scopes lets a signed-in user read the object that they are. */
  readonly self?: readonly Right[];
  /** A scope that shows only these properties, and lets a query name only these. */
  readonly basic?: { readonly scope: UserScope; readonly properties: readonly string[] };
  readonly joined?: JoinedProperty;
  readonly navigations?: Readonly<Record<string, Navigation>>;
  /** Maps a name in a query to its stored name. Null hides a stored name that Graph lacks. */
  readonly storedAs?: Readonly<Record<string, string | null>>;
  /**
   * Returns the properties that are worked out, or that differ from their stored form. It may leave
   * out those that are not among the `wanted`.
   */
  view?(
    object: ObjectOf<Type>,
    context: ResourceContext,
    wanted: readonly string[],
  ): object | Promise<object>;
  /** Widens a filter so that it also matches the values that `view` adds. */
  widen?(filter: Filter, context: ResourceContext): Promise<Filter>;
}

export function defaultsOf({ defaults, properties }: Resource): readonly string[] {
  return defaults ?? Object.keys(properties).filter((name) => !properties[name]?.selectedOnly);
}

/** A navigation that has permissions of its own is not opened by the resource's `self`. */
export function selfScopesOf(resource: Resource, { permissions }: Navigation): Resource['self'] {
  return permissions ? undefined : resource.self;
}

export const MEMBERSHIPS = {
  memberOf: { relation: 'member', select: 'from', types: ['group', 'directoryRole'] },
  transitiveMemberOf: {
    relation: 'member',
    select: 'from',
    transitive: true,
    types: ['group', 'directoryRole'],
  },
} as const satisfies Record<string, Navigation>;

export const REPORTING_LINES = {
  manager: { relation: 'manager', select: 'to', types: ['user', 'contact'], single: true },
  directReports: { relation: 'manager', select: 'from', types: ['user'] },
} as const satisfies Record<string, Navigation>;

export const OWNED_OBJECTS: Navigation = {
  relation: 'owner',
  select: 'from',
  types: ['group', 'application', 'servicePrincipal'],
};

export const OWNERS: Navigation = {
  relation: 'owner',
  select: 'to',
  types: ['user', 'servicePrincipal'],
};
