import { USER_FIELD_NAMES } from './fields.js';

/** A user as Graph gives one for `USER_QUERY`. */
export interface ListedUser {
  readonly id: string;
  readonly manager?: { readonly id: string; readonly userPrincipalName?: string } | null;
  readonly [property: string]: unknown;
}

const PROPERTIES = USER_FIELD_NAMES.filter((name) => name !== 'manager');

/** The query options that read all that a sheet can say of a user. */
export const USER_QUERY = {
  $select: ['id', 'onPremisesSyncEnabled', ...PROPERTIES].join(),
  $expand: 'manager($select=id,userPrincipalName)',
};

/** The columns of an exported list of users. An import knows them all, and passes over the id. */
export const USER_COLUMNS: Readonly<Record<string, (user: ListedUser) => unknown>> = {
  ...Object.fromEntries(USER_FIELD_NAMES.map((name) => [name, (user: ListedUser) => user[name]])),
  manager: ({ manager }) => manager?.userPrincipalName,
  id: ({ id }) => id,
};
