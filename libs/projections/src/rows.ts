import type { AppRoleAssignment, DirectoryObject } from '#domain';

export type AssignedRole = Pick<AppRoleAssignment, 'resourceId' | 'appRoleId'>;

/**
 * A row belongs to one object and is written only by that object's events, so objects can be
 * provisioned in any order. It is identified by `owner` and `slot`, and found by `key`.
 */
export interface Row {
  readonly owner: string;
  readonly slot: string;
  readonly key: string;
  readonly value: DirectoryObject | AssignedRole | null;
}

export type RowChange =
  | { readonly kind: 'put'; readonly row: Row }
  | { readonly kind: 'delete'; readonly owner: string; readonly slot: string }
  | { readonly kind: 'deleteAll'; readonly owner: string };

/** Besides these, each of an object's unique names (`uniqueName`) is a key, with no value. */
export const rowKey = {
  /** One row, whose value is the object. It stays while the object is among the deleted items. */
  object: (id: string): string => `id:${id}`,
  /** One row for each group or directory role that has this direct member, which owns the row. */
  memberOf: (memberId: string): string => `memberOf:${memberId}`,
  /** One row for each app role assigned directly to this user, group or principal. */
  assigned: (principalId: string): string => `assigned:${principalId}`,
  /** One row, with no value, for each active policy, each named location, and security defaults. */
  accessRules: 'accessRules',
  /** In the system log: one row, with no value, for each published key. */
  signingKeys: 'signingKeys',
};
