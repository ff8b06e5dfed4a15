import { PERMISSIONS, PLATFORMS } from '#domain';
import { schema, type TypeOf } from '../json-schema.js';

const { string, boolean, guid, choice, array, object, optional, orNull, note } = schema;

/** Whoever is signed in to the console. */
export const ViewerResponse = object({
  kind: choice('operator', 'administrator'),
  tokenName: optional(note(string, 'The operator signed in with this named token.')),
  tenantId: optional(note(guid, "An administrator's own tenant.")),
  userId: optional(guid),
  name: string,
  roles: array(string),
  permissions: array(choice(...PERMISSIONS)),
});
export type ViewerResponse = TypeOf<typeof ViewerResponse>;

export const ConsoleSessionResponse = object({
  signInUrl: string,
  stsUrl: string,
  loginUrl: string,
  testMode: boolean,
  sendsMail: boolean,
  viewer: orNull(ViewerResponse),
});
export type ConsoleSessionResponse = TypeOf<typeof ConsoleSessionResponse>;

export const ConsoleSignOutResponse = object({ next: string });
export type ConsoleSignOutResponse = TypeOf<typeof ConsoleSignOutResponse>;

/** All that whoever controls an object could do. Most changes to it demand each of these. */
export const PrivilegesResponse = object({ value: array(choice(...PERMISSIONS)) });
export type PrivilegesResponse = TypeOf<typeof PrivilegesResponse>;

/** One of the permissions in an application's `requiredResourceAccess`, as its own tenant has it. */
export const ApiPermissionResponse = object({
  resourceAppId: guid,
  resourceId: note(orNull(guid), "The API's service principal in this tenant."),
  resourceDisplayName: orNull(string),
  id: guid,
  type: choice('Scope', 'Role'),
  value: note(orNull(string), 'It is null unless the API offers the permission in this tenant.'),
  needsAdministrator: boolean,
  state: note(
    choice('granted', 'preAuthorized', 'beingGranted', 'beingRemoved', 'notGranted'),
    'Whether the application has it for all users. `being…` means that SYNC has not applied that yet.',
  ),
});
export type ApiPermissionResponse = TypeOf<typeof ApiPermissionResponse>;

export const SignInFindingResponse = object({
  kind: note(
    choice('refusal', 'waiting', 'note'),
    'A refusal stops the sign-in, `waiting` is about SYNC, and a note says what a user will meet.',
  ),
  code: orNull(string),
  title: string,
  advice: string,
});
export type SignInFindingResponse = TypeOf<typeof SignInFindingResponse>;

/** What the directory says of an OpenID Connect authorization request. */
export const SignInCheckResponse = object({
  appId: orNull(guid),
  displayName: orNull(string),
  applicationId: note(orNull(guid), 'It is null unless the application is registered here.'),
  servicePrincipalId: orNull(guid),
  platform: orNull(choice(...PLATFORMS)),
  findings: array(SignInFindingResponse),
});
export type SignInCheckResponse = TypeOf<typeof SignInCheckResponse>;
