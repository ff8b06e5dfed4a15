// The entries of Graph's `auditLogs`.
import { schema, type TypeOf } from '../json-schema.js';
import { APPLIED_POLICIES } from './audit.js';

const { string, guid, time, integer, boolean, array, choice, object, orNull, note } = schema;

const unknownText = note(orNull(string), 'Tenantry does not know this, so it is null.');

export const GraphSignInResponse = object({
  id: string,
  createdDateTime: time,
  correlationId: note(
    string,
    "The trace id, which is also on the error page and in the server's log.",
  ),
  userId: orNull(guid),
  userDisplayName: orNull(string),
  userPrincipalName: orNull(string),
  appId: orNull(guid),
  appDisplayName: orNull(string),
  servicePrincipalId: orNull(guid),
  resourceId: unknownText,
  resourceDisplayName: unknownText,
  ipAddress: orNull(string),
  clientAppUsed: orNull(string),
  isInteractive: boolean,
  signInEventTypes: array(choice('interactiveUser', 'nonInteractiveUser', 'servicePrincipal')),
  status: object({
    errorCode: note(integer, "The digits of the error's code, or 0 for a success."),
    failureReason: orNull(string),
    additionalDetails: note(orNull(string), 'The whole code, such as AADSTS50126.'),
  }),
  conditionalAccessStatus: choice('success', 'failure', 'notApplied'),
  appliedConditionalAccessPolicies: APPLIED_POLICIES,
  deviceDetail: object({
    deviceId: unknownText,
    operatingSystem: unknownText,
    browser: unknownText,
  }),
  location: object({ city: unknownText, state: unknownText, countryOrRegion: unknownText }),
  protocol: note(string, 'The protocol, the grant or the step at login. Entra lacks this.'),
  authenticationMethodsUsed: array(string),
});
export type GraphSignInResponse = TypeOf<typeof GraphSignInResponse>;

const nameToday = note(orNull(string), "Today's name. A person who has been purged has none.");
const encoded = note(orNull(string), 'JSON. A secret has no value here.');

export const AuditTargetResponse = object({
  id: string,
  type: string,
  displayName: nameToday,
  userPrincipalName: orNull(string),
  modifiedProperties: array(object({ displayName: string, oldValue: encoded, newValue: encoded })),
});
export type AuditTargetResponse = TypeOf<typeof AuditTargetResponse>;

export const DirectoryAuditResponse = object({
  id: string,
  activityDateTime: time,
  activityDisplayName: string,
  category: string,
  operationType: string,
  loggedByService: string,
  correlationId: string,
  result: choice('success', 'failure'),
  resultReason: string,
  actor: note(
    string,
    "An object's id, `operator`, `operator:<name>` or `system`. Entra lacks this.",
  ),
  initiatedBy: object({
    user: orNull(
      object({
        id: guid,
        displayName: nameToday,
        userPrincipalName: orNull(string),
        ipAddress: unknownText,
      }),
    ),
    app: orNull(
      object({
        appId: orNull(guid),
        displayName: orNull(string),
        servicePrincipalId: orNull(guid),
        servicePrincipalName: orNull(string),
      }),
    ),
  }),
  targetResources: array(AuditTargetResponse),
  additionalDetails: array(object({ key: string, value: string })),
});
export type DirectoryAuditResponse = TypeOf<typeof DirectoryAuditResponse>;
