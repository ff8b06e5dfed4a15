import { event, type NewEvent, type Subject } from '../events/event.js';
import type { AppRoleAssignment } from '../model/applications.js';
import type { PermissionGrant } from '../model/consent.js';
import type { ObjectOf } from '../model/objects.js';
import type { References } from '../model/stored.js';
import { assigned, unassigned, type Assignee } from './assignments.js';
import { checkNotBuiltIn, linked, unlinked, type ReferenceRelation } from './links.js';
import { grantRemoved } from './permission-grants.js';
import { invalid } from './refusal.js';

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
  readonly from: Subject;
}

export interface DeletionState {
  readonly object: Restorable | ObjectOf<'contact'>;
  readonly referrers: readonly Referrer[];
}

export function decideDetach({ object, referrers }: DeletionState): NewEvent[] {
  return referrers.map(({ relation, from }) => unlinked(relation, from, object));
}

/**
 * The links that point at the object are taken away by events of their own, which is how a delta
 * query learns of them. Its own links stay, and so do its assignments and consents, which count for
 * nothing while one of their ends is deleted. A contact can't be restored.
 */
export function decideDelete({ object, referrers }: DeletionState): NewEvent[] {
  checkNotBuiltIn(object);
  const removals = decideDetach({ object, referrers });
  if (object.objectType === 'contact') return [...removals, event('ContactPurged', object)];
  const references: References = {
    links: referrers.map(({ relation, from }) => ({ relation, from: from.id, to: object.id })),
    assignments: [],
  };
  return [event(`${NOUNS[object.objectType]}Deleted`, object, { references }), ...removals];
}

/** Those of a deleted item's `references` that can be put back. */
export interface FormerLinks {
  readonly referrers: readonly Referrer[];
  readonly assignments: readonly {
    readonly id: string;
    readonly resource: Subject;
    readonly assignee: Assignee;
    readonly appRoleId: string;
  }[];
}

export interface RestorationState extends FormerLinks {
  readonly object: Restorable;
}

export function decidePutBack({ object, referrers, assignments }: RestorationState): NewEvent[] {
  return [
    ...referrers.map(({ relation, from }) => linked(relation, from, object)),
    ...assignments.map(({ resource, assignee, ...role }) => assigned(resource, assignee, role)),
  ];
}

export function decideRestore(state: RestorationState): NewEvent[] {
  const { object } = state;
  if (object.purging) {
    throw invalid(
      'This item cannot be restored, because its purge has begun. Purge it again to finish.',
    );
  }
  return [event(`${NOUNS[object.objectType]}Restored`, object), ...decidePutBack(state)];
}

/** Some of the links that a deleted item still has, which must go before it does. */
export interface PurgeState {
  readonly object: Restorable;
  readonly referrers: readonly Referrer[];
  readonly members: readonly Subject[];
  /** Those that it holds, and those on it as a resource. */
  readonly assignments: readonly AppRoleAssignment[];
  /** Those that it is the client, the resource or the user of. */
  readonly grants: readonly PermissionGrant[];
  /** No more are left after these. */
  readonly isLast: boolean;
}

export function decidePurge({ object, isLast, ...links }: PurgeState): NewEvent[] {
  const removals = [
    ...links.referrers.map(({ relation, from }) => unlinked(relation, from, object)),
    ...links.members.map((member) => unlinked('member', object, member)),
    ...links.assignments.map(unassigned),
    ...links.grants.map(grantRemoved),
  ];
  if (isLast) return [...removals, event(`${NOUNS[object.objectType]}Purged`, object)];
  return object.purging ? removals : [event('PurgeBegun', object, { purging: true }), ...removals];
}
