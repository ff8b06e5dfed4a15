import { fold } from '#domain';
import type { Given } from './format.js';
import type { Place } from './source.js';
import type { Wanted } from './wanted.js';

/** Each of these properties, or each item of it, may have a value only once among the entries. */
export function checkUnique(entries: readonly Wanted<object>[], ...properties: string[]): void {
  const seen = new Map<string, Place>();
  for (const { given, place } of entries) {
    for (const property of properties) {
      const values = [(given as Record<string, string | string[] | undefined>)[property] ?? []];
      for (const value of values.flat()) {
        const key = property === 'onPremisesImmutableId' ? value : fold(value);
        const earlier = seen.get(key);
        if (earlier) place.at(property).problem(`${value} is ${earlier.where} already.`);
        else seen.set(key, place.at(property));
      }
    }
  }
}

/** Marks the groups whose name or nickname another has too, which is allowed if all have fixed ids. */
export function withTwins(groups: readonly Wanted<Given<'group'>>[]): Wanted<Given<'group'>>[] {
  const keysOf = ({ displayName = '', mailNickname }: Given<'group'>): string[] =>
    [`name ${displayName}`, ...(mailNickname ? [`nickname ${mailNickname}`] : [])].map(fold);
  const counts = new Map<string, number>();
  for (const key of groups.flatMap(({ given }) => keysOf(given)))
    counts.set(key, (counts.get(key) ?? 0) + 1);
  return groups.map((group) => ({
    ...group,
    sharesName: keysOf(group.given).some((key) => counts.get(key) !== 1),
  }));
}

/** Entries may share a value only if each of them has the id that tells it from the others. */
export function checkUniqueWithout(
  id: string,
  entries: readonly Wanted<object>[],
  property: string,
): void {
  const valueOf = ({ given }: Wanted<object>): string =>
    fold((given as Record<string, string | undefined>)[property] ?? '');
  const bare = new Set(entries.filter(({ given }) => !(id in given)).map(valueOf));
  checkUnique(
    entries.filter((entry) => bare.has(valueOf(entry))),
    property,
  );
}
