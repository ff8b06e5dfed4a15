import type { DirectoryObject, ObjectType } from '#domain';
import { shownValue } from '#schema';
import { allows } from '../core/callers/caller.js';
import type { Call } from './call.js';
import { PAGE_SIZE_LIMIT } from './request-budget.js';
import { defaultsOf, type Navigation } from './resource.js';
import { isVisible, visibleTo } from './visibility.js';
import { wholeList } from './whole-list.js';

const MOST_EXPANDED = 20;

export interface Expansion {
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

/** The permission of the navigation that leads to an assignment or a grant is the one to read it. */
export function presentationOf(types: readonly ObjectType[]): Presentation {
  return types.includes('appRoleAssignment') || types.includes('oauth2PermissionGrant')
    ? { authorised: true }
    : { typed: true };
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
