import { event, type NewEvent } from '../events/event.js';
import type { AppRoleAssignment } from '../model/applications.js';
import type { DirectoryObject, ObjectOf } from '../model/objects.js';
import type { References } from '../model/stored.js';
import { assigned, unassigned, type Assignee } from './assignments.js';
import { checkNotBuiltIn, linked, unlinked, type ReferenceRelation } from './links.js';

export const RESTORABLE_TYPES = ['user', 'group', 'application', 'servicePrincipal'] as const;
export type Restorable = ObjectOf<(typeof RESTORABLE_TYPES)[number]>;

/** How long a deleted item can be restored. */
export const RETENTION_MS = 30 * 86_400_000;

const NOUNS = {
  user: 'User',
  group: 'Group',
  application: 'Application',
  servicePrincipal: 'ServicePrincipal',
} as const;

export interface Referrer {
  readonly relation: ReferenceRelation;
  readonly from: DirectoryObject;
}

export interface DeletionState {
  readonly object: Restorable | ObjectOf<'contact'>;
  readonly referrers: readonly Referrer[];
  /** Those that it holds, and those on it as a resource. */
  readonly assignments: readonly AppRoleAssignment[];
}

/**
 * Whatever points at the object is taken away by events of its own, so that no list, delta or
 * projection has to look whether a reference's target is deleted. A contact can't be restored.
 */
export function decideDelete({ object, referrers, assignments }: DeletionState): NewEvent[] {
  checkNotBuiltIn(object);
  const removals = [
    ...referrers.map(({ relation, from }) => unlinked(relation, from, object)),
    ...assignments.map(unassigned),
  ];
  if (object.objectType === 'contact') return [...removals, event('ContactPurged', object)];
  const references: References = {
    links: referrers.map(({ relation, from }) => ({ relation, from: from.id, to: object.id })),
    assignments: assignments.map(({ resourceId, principalId, appRoleId }) => ({
      resourceId,
      principalId,
      appRoleId,
    })),
  };
  return [event(`${NOUNS[object.objectType]}Deleted`, object, { references }), ...removals];
}

export interface RestorationState {
  readonly object: Restorable;
  /** Of its `references`, those that can be put back. */
  readonly referrers: readonly Referrer[];
  readonly assignments: readonly {
    readonly id: string;
    readonly resource: DirectoryObject;
    readonly assignee: Assignee;
    readonly appRoleId: string;
  }[];
}

export function decideRestore({ object, referrers, assignments }: RestorationState): NewEvent[] {
  return [
    event(`${NOUNS[object.objectType]}Restored`, object),
    ...referrers.map(({ relation, from }) => linked(relation, from, object)),
    ...assignments.map(({ resource, assignee, ...role }) => assigned(resource, assignee, role)),
  ];
}

export function decidePurge(object: Restorable): NewEvent[] {
  return [event(`${NOUNS[object.objectType]}Purged`, object)];
}
