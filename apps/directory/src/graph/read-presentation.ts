// Reads `$select` and `$expand`, which say how the objects in an answer are to be shown.
import type { ObjectType } from '#domain';
import { ApiError } from '#platform';
import { properName } from '#schema';
import type { Call } from './call.js';
import { presentationOf, type Expansion, type Presentation } from './presentation.js';
import { unsupportedQuery } from './query-options.js';
import { selfScopesOf, type Navigation, type Resource } from './resource.js';

const MOST_LEVELS = 100;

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

/** Returns the items of `$expand`, which is split at the commas that are outside parentheses. */
export function expansionsIn({ options }: Call): string[] | undefined {
  return options.get('$expand')?.match(/(?:[^,(]|\([^)]*\)?)+|^,*$/g) ?? undefined;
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
  const expansions = expansionsIn(call);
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
