import {
  described,
  emptyIsNull,
  flag,
  integer,
  list,
  notNull,
  oneOf,
  refine,
  required,
  text,
} from '../input/fields.js';
import { guid, pattern } from '../input/formats.js';
import { record } from '../input/shapes.js';
import { schema, type TypeOf } from '../json-schema.js';

const { string, boolean, choice, array, object, orNull } = schema;

const MOST_SCOPES = 200;
const MOST_CLIENTS = 100;

/** These are the characters of RFC 6749's scope-token. */
export const scopeValue = pattern(
  120,
  /^(?!\.default$)[!#-.0-[\]-~]+$/i,
  "printable ASCII with no space, double quote, slash or backslash, and not '.default'",
);

const PERMISSION_SCOPE = {
  id: required(guid),
  value: required(scopeValue),
  type: notNull(oneOf('User', 'Admin')),
  isEnabled: notNull(flag),
  adminConsentDisplayName: emptyIsNull(text(256)),
  adminConsentDescription: emptyIsNull(text(1024)),
  userConsentDisplayName: emptyIsNull(text(256)),
  userConsentDescription: emptyIsNull(text(1024)),
};

const permissionScope = refine(
  record({ ...PERMISSION_SCOPE, origin: described(string) }),
  'a delegated permission, which is enabled and of type User unless it says otherwise',
  (scope) => ({ isEnabled: true, type: 'User' as const, ...scope }),
);

export const API_SETTINGS = {
  acceptMappedClaims: flag,
  requestedAccessTokenVersion: refine(integer(1, 2), '1 or 2', (version) => version as 1 | 2),
  oauth2PermissionScopes: list(permissionScope, MOST_SCOPES),
  preAuthorizedApplications: list(
    record({ appId: required(guid), delegatedPermissionIds: required(list(guid, MOST_SCOPES)) }),
    MOST_CLIENTS,
  ),
  knownClientApplications: list(guid, MOST_CLIENTS),
};

export const PermissionScopeResponse = object({
  id: schema.guid,
  value: string,
  type: choice('User', 'Admin'),
  isEnabled: boolean,
  adminConsentDisplayName: orNull(string),
  adminConsentDescription: orNull(string),
  userConsentDisplayName: orNull(string),
  userConsentDescription: orNull(string),
});
export type PermissionScopeResponse = TypeOf<typeof PermissionScopeResponse>;

export const ApiSettingsResponse = object({
  acceptMappedClaims: orNull(boolean),
  requestedAccessTokenVersion: orNull(schema.integer),
  oauth2PermissionScopes: array(PermissionScopeResponse),
  preAuthorizedApplications: array(
    object({ appId: schema.guid, delegatedPermissionIds: array(schema.guid) }),
  ),
  knownClientApplications: array(schema.guid),
});
