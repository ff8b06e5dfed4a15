import type { Permission } from './permissions.js';
import type { Stored } from './stored.js';

/**
 * All that a SCIM token holds. Every directory role has a permission that these do not imply, so
 * the escalation check keeps a token away from every administrator.
 */
export const SCIM_TOKEN_PERMISSIONS: readonly Permission[] = [
  'User.ReadWrite.All',
  'Group.ReadWrite.All',
];

export const MOST_SCIM_TOKENS = 20;

/** A bearer token for `/scim/v2`. A revoked one stays, so that the history can still name it. */
export interface ScimToken extends Stored<'scimToken'> {
  readonly displayName: string;
  readonly secretHash?: string;
  /** The token's last characters, by which a person can tell which one a client has. */
  readonly hint: string;
  readonly isRevoked: boolean;
}

/** What a SCIM client has said of a user that no other property can hold. */
export interface ScimProfile {
  /** These are SCIM's attributes as they were sent, where the properties would show them otherwise. */
  readonly attributes?: Readonly<Record<string, unknown>>;
  /** The client gave no value for these, so it is shown none while they stay as they are here. */
  readonly unstated?: { readonly displayName?: string; readonly accountEnabled?: boolean };
}

/** Present on users that a SCIM client has written. It is personal data, which a purge blanks. */
export interface ScimUserProperties {
  readonly scimExternalId?: string;
  /** The client's name for the user, if that could not be their user principal name. */
  readonly scimUserName?: string;
  /** The addresses in `scimProfile`, which are repeated here so that a query can find them. */
  readonly scimEmails?: readonly string[];
  readonly scimProfile?: ScimProfile;
}
