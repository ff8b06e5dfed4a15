import type { DirectoryObject, Relation } from '#domain';
import type { OrderBy } from '#odata';
import type { Condition } from './condition.js';
import type { Scope } from './fields.js';
import type { TermRange } from './terms.js';

export interface Walk {
  readonly scope: Scope;
  readonly range: TermRange;
  readonly condition: Condition;
}

export interface Stretch {
  /** The key to go on from, which is left out. */
  readonly after?: string;
  /** Only for `id` and the orderable properties. */
  readonly descending: boolean;
  readonly limit: number;
}

export interface Candidates {
  readonly ids: readonly string[];
  readonly scopes: readonly Scope[];
  readonly condition: Condition;
}

/** The links of one relation that have any of the `near` ids at the end that isn't selected. */
export interface Hop {
  readonly relation: Relation;
  readonly select: 'from' | 'to';
  readonly near: readonly string[];
}

/** The indexed reads of one log that a database supplies, and that queries are made of. */
export interface QuerySource {
  /** Matching objects in order of key, each at its lowest term in the range only. */
  walk(walk: Walk, stretch: Stretch): Promise<DirectoryObject[]>;
  countWalk(walk: Walk): Promise<number>;
  /** Ids of objects with a term in the ranges. Fewer than `limit` means that these are all. */
  holders(scope: Scope, ranges: readonly TermRange[], limit: number): Promise<string[]>;
  /** The first matching objects by a scalar field, missing values first, and then by id. */
  firstOf(candidates: Candidates, order: OrderBy, limit: number): Promise<DirectoryObject[]>;
  matching(candidates: Candidates): Promise<string[]>;
  /** The far end of each link, in order, so with repeats if there are several near ends. */
  ends(hop: Hop, after: string, limit: number): Promise<string[]>;
  /** Those of the ids that are a far end, perhaps with repeats. */
  endsAmong(hop: Hop, ids: readonly string[]): Promise<string[]>;
}
