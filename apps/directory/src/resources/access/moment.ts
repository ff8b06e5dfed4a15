import type { Application, AppRoleAssignment, Link, ObjectType, ServicePrincipal } from '#domain';
import type { Meter } from '#storage';
import type { AssignmentEnds } from '../../core/past/past-assignments.js';
import type { StateReader } from '../../core/state/state-reader.js';

/** Ids in ascending order, in pages that are read when they are wanted. */
export type IdPages = AsyncIterable<readonly string[]>;

/**
 * What a question about access reads of a tenant, today or at a point in its log. Every read is
 * charged to the meter. An id may be of an object that was not live then, so `state` has the last word.
 */
export interface Moment {
  readonly state: StateReader;
  readonly meter: Meter;
  /** Between them, these have every object of the type whose id comes after `after`. */
  idsOf(type: ObjectType, after?: string): IdPages[];
  membersOf(groupId: string, after?: string): IdPages;
  /** The direct members that are groups. */
  groupsIn(groupId: string): Promise<string[]>;
  /** The links that make the objects direct members of groups and roles. */
  membershipsOf(ids: readonly string[]): Promise<Link[]>;
  assignments(ends: AssignmentEnds): Promise<AppRoleAssignment[]>;
  /** The application behind a principal, if the tenant could use it. */
  applicationOf(principal: ServicePrincipal): Promise<Application | undefined>;
}
