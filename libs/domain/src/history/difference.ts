import { sameValue } from '../deciders/differences.js';
import type { Subject } from '../events/event.js';
import type { GrantEnds } from '../events/payloads.js';
import type { AppRoleAssignment } from '../model/applications.js';
import { scopeValues } from '../model/consent.js';
import type { DirectoryObject } from '../model/objects.js';
import type { AssignedLicense } from '../model/people.js';
import type { RollbackRule } from './rollback-rules.js';

/** A policy or a domain that has been removed is `absent`, since it can be made again. */
export type Existence = 'absent' | 'live' | 'deleted' | 'purged';

/**
 * A facet is one part of an object that changes by itself, and is undone by itself.
 *
 * | Kind         | `property` and `key`                        | Its value                   |
 * | ------------ | ------------------------------------------- | --------------------------- |
 * | `existence`  |                                             | An `Existence`              |
 * | `erased`     | Stands for all that a purge has taken away  | None                        |
 * | `property`   | The name                                    | The property's              |
 * | `item`       | The list and the item's key                 | The item                    |
 * | `link`       | The relation and, but for a manager, the id | A `Subject`: the other end  |
 * | `assignment` | Keyed by assignee and role, on the resource | An `AssignedRole`           |
 * | `consent`    | Keyed by resource and user, on the client   | A `ConsentedScope`          |
 */
export interface Facet {
  readonly kind: FacetKind;
  readonly property: string;
  readonly key: string;
}

export const FACET_KINDS = [
  'existence',
  'erased',
  'property',
  'item',
  'link',
  'assignment',
  'consent',
] as const;
export type FacetKind = (typeof FACET_KINDS)[number];

export type AssignedRole = Pick<AppRoleAssignment, 'principalId' | 'principalType' | 'appRoleId'>;
export type ConsentedScope = GrantEnds & { readonly scope: string };

/** A facet that has different values at two moments. The values include their secrets. */
export interface Difference extends Facet {
  readonly subject: Subject;
  /** What the subject is called. One that has been purged has no name. */
  readonly name: string | undefined;
  readonly before: unknown;
  readonly after: unknown;
  readonly rule: RollbackRule;
  /** The first few of those who changed it. */
  readonly actors: readonly string[];
  /** Someone outside the comparison's scope who changed it afterwards. */
  readonly overriddenBy?: string;
  /** All of an object that has been removed, from which it can be made again. */
  readonly removed?: DirectoryObject;
}

export function existenceOf(object: DirectoryObject | undefined): Existence {
  if (!object || (object.objectType === 'scimToken' && object.isRevoked)) return 'absent';
  if (object.purging) return 'purged';
  return object.deletedDateTime ? 'deleted' : 'live';
}

export function nameOfObject(object: DirectoryObject | undefined): string | undefined {
  if (!object) return undefined;
  if ('userPrincipalName' in object) return object.userPrincipalName;
  if ('skuPartNumber' in object) return object.skuPartNumber;
  return ('displayName' in object ? object.displayName : undefined) ?? object.id;
}

function comparable({ kind, property }: Facet, value: unknown): unknown {
  if (value == null) return null;
  if (kind === 'consent')
    return scopeValues((value as ConsentedScope).scope)
      .sort()
      .join(' ');
  if (kind === 'link') return (value as Subject).id;
  if (property !== 'assignedLicenses') return value;
  return (value as AssignedLicense[]).toSorted((a, b) => (a.skuId < b.skuId ? -1 : 1));
}

/** The order of a consent's scopes, and of a user's licences, means nothing. */
export function sameFacetValue(facet: Facet, a: unknown, b: unknown): boolean {
  return sameValue(comparable(facet, a), comparable(facet, b));
}
