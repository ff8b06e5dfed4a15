import { withProperty, type Entry, type Kind, type Properties } from '#client';
import { isMapping } from './read-entry.js';
import type { Place } from './source.js';
import type { TenantPlan } from './tenant-plan.js';

/** The object that the directory has with this value, with all of its properties. */
export async function existing(
  { graph }: TenantPlan,
  kind: Kind,
  [property, value]: [string, string | undefined],
  place: Place,
): Promise<Entry | undefined> {
  const whole = { ...kind, select: '*' };
  const [entry, another] = graph && value ? await withProperty(graph, whole, property, value) : [];
  if (another) place.problem(`More than one ${kind.noun} has the ${property} "${value}".`);
  return entry;
}

/** A nested object in the file changes only the parts that it names, as one in a PATCH does. */
export function overHeld(
  held: Properties | undefined,
  given: Properties,
  only?: string[],
): Properties {
  const merged = Object.entries(given).map(([name, value]): [string, unknown] => {
    const before = only && !only.includes(name) ? undefined : held?.[name];
    return [
      name,
      isMapping(value) && isMapping(before) ? { ...before, ...overHeld(before, value) } : value,
    ];
  });
  return Object.fromEntries(merged);
}
