// The query options of a delta query that follows several types.
import { properName } from '#schema';
import { unsupportedQuery } from '../query-options.js';
import { readSelect } from '../read-presentation.js';
import type { Resource } from '../resource.js';
import { idsOf, selectionOf } from './delta-options.js';
import { FOLLOWABLE, followedLinks } from './followed-links.js';

const IS_OF = /^\(*isof\('?(?:microsoft\.)?graph\.(\w+)'?\)+$/i;
const OF_TYPE = /^(?:microsoft\.)?graph\.(\w+)\/(.*)$/i;

/** Graph follows these too. Tenantry has no such objects, so there is never a change to report. */
const ABSENT_TYPES = ['device', 'administrativeunit'];

function isOfType({ graphType }: Resource, name: string): boolean {
  return graphType.toLowerCase() === name.toLowerCase();
}

/** With both types and ids, Graph follows the objects that match both, although `or` joins them. */
export function readMixedFilter(
  text: string | undefined,
  offered: readonly Resource[],
): { named?: Resource[]; ids?: string[] } {
  if (text === undefined) {
    throw unsupportedQuery(
      `This delta query needs a '$filter' with "isof('microsoft.graph.user')" or "id eq '…'".`,
    );
  }
  const terms = text
    .trim()
    .split(/(?<=\s)or(?=\s)/i)
    .map((term) => term.trim());
  const names = terms.flatMap((term) => IS_OF.exec(term)?.[1] ?? []);
  const unknown = names.find(
    (name) =>
      !ABSENT_TYPES.includes(name.toLowerCase()) && !offered.some((each) => isOfType(each, name)),
  );
  if (unknown) {
    throw unsupportedQuery(`A delta query cannot follow the type '${unknown.slice(0, 64)}'.`);
  }
  const others = terms.filter((term) => !IS_OF.test(term));
  const named = offered.filter((each) => names.some((name) => isOfType(each, name)));
  return {
    named: names.length > 0 ? named : undefined,
    ids: others.length > 0 ? idsOf(others.join(' or ')) : undefined,
  };
}

/** The name as this resource would take it, or nothing if it is meant for another. */
function nameFor(resource: Resource, given: string): string[] {
  const [, type, name = given] = OF_TYPE.exec(given) ?? [];
  if (type) return isOfType(resource, type) ? [name] : [];
  const isLink = followedLinks(resource, FOLLOWABLE).some(
    (link) => link.name === name.toLowerCase(),
  );
  return isLink || name === '*' || properName(resource.properties, name) ? [name] : [];
}

/** Returns each resource's selection. A name is for all that have it, or is `{type}/{name}`. */
export function readMixedSelect(
  text: string | undefined,
  resources: readonly Resource[],
): (string[] | undefined)[] {
  if (text === undefined || resources.length === 0) return [];
  const names = text.split(',').map((name) => name.trim());
  // This refuses a name that is meant for none of them.
  for (const name of names) {
    if (resources.every((each) => nameFor(each, name).length === 0)) readSelect(name, resources);
  }
  return resources.map((resource) => {
    const own = ['id', ...names.flatMap((name) => nameFor(resource, name))];
    return selectionOf(new Map([['$select', own.join()]]), resource);
  });
}
