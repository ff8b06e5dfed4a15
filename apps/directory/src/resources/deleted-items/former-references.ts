import {
  isDynamic,
  uniqueName,
  type Assignee,
  type FormerLinks,
  type Link,
  type References,
  type Restorable,
} from '#domain';
import { giveWay } from '#limiter';
import type { UnitOfWork } from '../../core/commits/unit-of-work.js';
import type { StateReader } from '../../core/state/state-reader.js';
import { ASSIGNMENTS_A_COMMIT, LINKS_A_COMMIT, referrersOf, subjectsOf } from './referrers.js';

/**
 * Divides what a deleted item remembers into parts that one commit can put back, and returns one.
 * Only an item that release 0.1.0 deleted can have more than one.
 */
export function partOfReferences({ references }: Restorable, part: number): References | undefined {
  const cut = <Item>(items: readonly Item[] = [], size: number): Item[] =>
    items.slice(part * size, (part + 1) * size);
  const links = cut(references?.links, LINKS_A_COMMIT);
  const assignments = cut(references?.assignments, ASSIGNMENTS_A_COMMIT);
  return links.length + assignments.length > 0 ? { links, assignments } : undefined;
}

/**
 * A user has one manager, so any that they have now takes the place of the former one. A dynamic
 * group's rule takes the place of its former members.
 */
async function isTaken(state: StateReader, link: Link): Promise<boolean> {
  const { relation, from } = link;
  const holder = relation === 'member' ? await state.object(from) : undefined;
  if (holder?.objectType === 'group' && isDynamic(holder)) return true;
  return (await state.links(relation === 'manager' ? { relation, from } : link)).length > 0;
}

/** Returns those of the references that are not in place, and whose ends still exist. */
export async function missingOf(
  work: UnitOfWork,
  references: References | undefined,
): Promise<FormerLinks> {
  const { tenant } = work;
  const { links = [], assignments = [] } = references ?? {};
  await giveWay(work.tenantId);
  const [taken, held] = await Promise.all([
    Promise.all(links.map((link) => isTaken(tenant, link))),
    Promise.all(
      assignments.map(({ resourceId, principalId, appRoleId }) =>
        tenant.claimant(uniqueName.assignment(resourceId, principalId, appRoleId)),
      ),
    ),
  ]);
  const open = assignments.filter((_, at) => !held[at]);
  const ends = await subjectsOf(
    tenant,
    open.flatMap(({ resourceId, principalId }) => [resourceId, principalId]),
  );
  return {
    referrers: await referrersOf(
      tenant,
      links.filter((_, at) => !taken[at]),
    ),
    assignments: open.flatMap(({ resourceId, principalId, appRoleId }) => {
      const [resource, assignee] = [ends.get(resourceId), ends.get(principalId) as Assignee];
      return resource && assignee ? { id: work.newId(), resource, assignee, appRoleId } : [];
    }),
  };
}
