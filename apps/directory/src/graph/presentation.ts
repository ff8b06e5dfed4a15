import type { DirectoryObject, ObjectType } from '#domain';
import { ApiError } from '#platform';
import { properName, shownValue } from '#schema';
import { allows } from '../core/callers/caller.js';
import type { Call } from './call.js';
import { unsupportedQuery } from './query-options.js';
import { PAGE_SIZE_LIMIT } from './request-budget.js';
import { defaultsOf, selfScopesOf, type Navigation, type Resource } from './resource.js';
import { isVisible, visibleTo } from './visibility.js';
import { wholeList } from './whole-list.js';

const MOST_EXPANDED = 20;
const MOST_LEVELS = 100;

interface Expansion {
  readonly name: string;
  readonly navigation: Navigation;
  readonly presentation: Presentation;
  /** How many times the navigation is followed, as from a user's manager to that one's manager. */
  readonly levels: number;
  /** The ids of the objects that it has been followed from so far. */
  readonly below?: readonly string[];
}

/** How the objects in a response are to be shown. */
export interface Presentation {
  readonly select?: readonly string[];
  readonly expand?: readonly Expansion[];
  /** Says each object's type, as a collection of several types must. */
  readonly typed?: boolean;
  /** The route's own permission covers these objects. */
  readonly authorised?: boolean;
  /** Gives only each object's address, as `$ref` asks. */
  readonly byReference?: boolean;
}

type Selectable = Pick<Resource, 'graphType'> & { readonly properties: object };

function unknownProperty(name: string, resources: readonly Selectable[]): ApiError {
  const type = resources.length === 1 ? resources[0]?.graphType : 'directoryObject';
  const message = `Could not find a property named '${name.slice(0, 64)}' on type 'microsoft.graph.${type}'.`;
  return new ApiError(400, 'BadRequest', `Parsing OData Select and Expand failed: ${message}`);
}

export function readSelect(
  text: string | undefined,
  resources: readonly Selectable[],
): string[] | undefined {
  if (text === undefined) return undefined;
  const names = text.split(',').flatMap((given) => {
    if (given.trim() === '*') return resources.flatMap(({ properties }) => Object.keys(properties));
    const name = resources
      .map(({ properties }) => properName(properties, given.trim()))
      .find(Boolean);
    if (!name || name.endsWith('@odata.bind')) throw unknownProperty(given, resources);
    return name;
  });
  return [...new Set(names)];
}

/** The permission of the navigation that leads to an assignment or a grant is the one to read it. */
export function presentationOf(types: readonly ObjectType[]): Presentation {
  return types.includes('appRoleAssignment') || types.includes('oauth2PermissionGrant')
    ? { authorised: true }
    : { typed: true };
}

function readLevels(given: string | undefined, { single }: Navigation): number {
  if (given === undefined) return 1;
  const levels = given.toLowerCase() === 'max' ? MOST_LEVELS : Number(given);
  if (single && Number.isInteger(levels) && levels >= 1 && levels <= MOST_LEVELS) return levels;
  throw unsupportedQuery(
    `'$levels' is only for 'manager', and must be max or 1 to ${MOST_LEVELS}.`,
  );
}

function readExpansion(
  call: Call,
  text: string,
  resources: readonly Resource[],
  isAtKey: boolean,
): Expansion {
  const [, given, inner] = /^(\w+)\s*(?:\(([^()]*)\))?$/.exec(text.trim()) ?? [];
  const options = inner?.split(';').map((each) => /^\s*\$?(select|levels)=(.*)$/i.exec(each)) ?? [];
  const values = new Map(options.map((each) => [each?.[1]?.toLowerCase(), each?.[2]?.trim()]));
  const [resource] = resources;
  const isKnown = !values.has(undefined) && values.size === options.length;
  if (!given || !isKnown || !resource || resources.length > 1) {
    throw unsupportedQuery(
      "'$expand' takes navigation properties of one type, each with at most a $select and $levels.",
    );
  }
  const name = properName(resource.navigations ?? {}, given);
  const navigation = resource.navigations?.[name ?? ''];
  if (!name || !navigation) throw unknownProperty(given, resources);
  const levels = readLevels(values.get('levels'), navigation);
  // Past the first level, the links are no longer the signed-in user's own.
  const self = isAtKey && levels === 1 ? selfScopesOf(resource, navigation) : undefined;
  call.demand(navigation.permissions ?? resource.read, { self });
  const presentation = {
    ...presentationOf(navigation.types),
    select: readSelect(values.get('select'), call.resources.ofEach(navigation.types)),
  };
  return { name, navigation, presentation, levels };
}

/**
 * `isAtKey` says that the one object to be shown is the one at the route's `{id}`. `$expand` names
 * the navigations of the `expandable` types.
 */
export function readPresentation(
  call: Call,
  types: readonly ObjectType[],
  { isAtKey = false, expandable = types } = {},
): Presentation {
  const { options } = call;
  const resources = call.resources.ofEach(types);
  // The list is split at the commas that are outside parentheses.
  const expansions = options.get('$expand')?.match(/(?:[^,(]|\([^)]*\)?)+|^,*$/g);
  if (expansions && expansions.length > 4)
    throw unsupportedQuery("'$expand' takes at most 4 properties.");
  // `*` gives what the caller may read, but a property that is named must be readable.
  const named = options.get('$select')?.toLowerCase().split(',') ?? [];
  for (const { joined } of resources) {
    if (joined && named.some((name) => name.trim() === joined.name.toLowerCase())) {
      call.demand(joined.permissions);
    }
  }
  return {
    select: readSelect(options.get('$select'), resources),
    expand: expansions?.map((text) =>
      readExpansion(call, text, call.resources.ofEach(expandable), isAtKey),
    ),
  };
}

async function expanded(call: Call, id: string, expansion: Expansion): Promise<unknown> {
  const { name, navigation, presentation, levels } = expansion;
  const below = [...(expansion.below ?? []), id];
  if (expansion.below) call.budget.follow(1, below.length);
  // A chain that runs in a circle ends with the first object that it meets again.
  const further = (object: DirectoryObject): Expansion[] =>
    levels > below.length && !below.includes(object.id) ? [{ ...expansion, below }] : [];
  const { types, single, permissions, ...link } = navigation;
  const query = { types, related: { ...link, id }, limit: MOST_EXPANDED };
  const shown = await wholeList(call, {
    query,
    entryOf: (object) => present(call, object, { ...presentation, expand: further(object) }),
    name: `The expansion of '${name}' on ${id}`,
    mostSize: PAGE_SIZE_LIMIT,
  });
  return single ? shown[0] : shown;
}

/**
 * Returns an object as a response shows it. If the caller may not read the object, as can happen
 * among a group's members, only its type and id are shown. If it may read some properties, the
 * others are left out.
 */
export async function present(
  call: Call,
  object: DirectoryObject,
  { select, expand = [], typed, authorised, byReference }: Presentation,
): Promise<Record<string, unknown>> {
  if (byReference) return { '@odata.id': call.link(`directoryObjects/${object.id}`) };
  const resource = call.resources.of(object.objectType);
  const shown: Record<string, unknown> = typed
    ? { '@odata.type': `#microsoft.graph.${resource.graphType}` }
    : {};
  const visible = authorised ? 'all' : visibleTo(call.caller, resource, object.id);
  if (!visible) return { ...shown, id: object.id };

  const defaults = defaultsOf(resource);
  const names = select ?? (object.deletedDateTime ? [...defaults, 'deletedDateTime'] : defaults);
  const view = await resource.view?.(object, call, names);
  const values: Record<string, unknown> = { ...object, ...view };
  for (const name of names) {
    const field = resource.properties[name];
    if (!field || name.endsWith('@odata.bind') || !isVisible(visible, name)) continue;
    if (name === resource.joined?.name) {
      // The other store knows only the present.
      if (call.past || !allows(call.caller, resource.joined.permissions)) continue;
      values[name] = (await resource.joined.read(call, [object.id])).get(object.id);
    }
    shown[name] = shownValue(field, values[name]);
  }
  for (const expansion of expand)
    shown[expansion.name] = await expanded(call, object.id, expansion);
  return shown;
}

/** The answer to a read of one object, or to a write that returns it. */
export async function entity(
  call: Call,
  object: DirectoryObject,
  presentation: Presentation = {},
): Promise<object> {
  const set = presentation.typed
    ? 'directoryObjects'
    : call.resources.of(object.objectType).collection;
  const selected = presentation.select ? `(${presentation.select.join()})` : '';
  await call.budget.pause();
  const shown = await present(call, object, { authorised: true, ...presentation });
  return call.inContext(`${set}${selected}/$entity`, shown);
}

/** The answer to a POST that made the object. */
export function created(call: Call, object: DirectoryObject): Promise<object> {
  call.responseHeaders.location = call.link(
    `${call.resources.of(object.objectType).collection}/${object.id}`,
  );
  return entity(call, object);
}
