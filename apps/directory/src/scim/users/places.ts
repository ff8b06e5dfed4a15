import type { Values } from '../protocol/attribute.js';

/** Where in a SCIM user one value lies. */
export interface Place {
  /** A message calls it by this name. */
  readonly name: string;
  get(resource: Values): unknown;
  set(resource: Values, value: string | undefined): void;
}

export function at(name: string, member?: string): Place {
  if (!member) return { name, get: (all) => all[name], set: (all, to) => void (all[name] = to) };
  return {
    name: member,
    get: (all) => (all[name] as Values | undefined)?.[member],
    set: (all, to) => void (all[name] = { ...(all[name] as Values | undefined), [member]: to }),
  };
}

type Choice = (items: readonly Values[]) => Values | undefined;

function isOfType({ type }: Values, wanted: string): boolean {
  return typeof type === 'string' && type.toLowerCase() === wanted;
}

export function ofType(type: string): Choice {
  return (items) => items.find((item) => isOfType(item, type));
}

export const preferred: Choice = (items) =>
  items.find(({ primary }) => primary) ?? ofType('work')(items) ?? items[0];

/** A member of one item of a list. If there is no such item, setting it adds `fresh`. */
export function inList(list: string, choose: Choice, fresh: Values, member = 'value'): Place {
  const itemsOf = (all: Values): Values[] => (all[list] ?? []) as Values[];
  return {
    name: `${list}.${member}`,
    get: (all) => choose(itemsOf(all))?.[member],
    set(all, to) {
      const items = itemsOf(all);
      const chosen = choose(items);
      const changed =
        to === undefined && member === 'value' ? [] : { ...(chosen ?? fresh), [member]: to };
      all[list] = chosen
        ? items.flatMap((item) => (item === chosen ? changed : item))
        : items.concat(changed);
    },
  };
}
