import { schema, type TypeOf } from '../json-schema.js';

const { string, guid, time, integer, array, map, choice, object, orNull, note } = schema;

const identity = object({
  id: orNull(string),
  identityType: orNull(string),
  displayName: note(orNull(string), 'It is null once the object has been purged.'),
});
const system = object({ id: orNull(string), displayName: orNull(string) });

/** An entry of `auditLogs/provisioning`: one attempt to provision one object. */
export const ProvisioningLogResponse = object({
  id: string,
  activityDateTime: time,
  tenantId: guid,
  jobId: string,
  cycleId: note(orNull(string), 'The full cycle that was running, if one was.'),
  changeId: string,
  provisioningAction: choice('create', 'update', 'delete', 'disable', 'other'),
  durationInMilliseconds: integer,
  provisioningStatusInfo: object({
    status: choice('success', 'skipped', 'failure'),
    errorInformation: orNull(
      object({
        errorCode: orNull(string),
        reason: orNull(string),
        additionalDetails: note(orNull(string), "The application's own words."),
      }),
    ),
  }),
  provisioningSteps: array(
    object({
      name: string,
      provisioningStepType: string,
      status: string,
      description: string,
      details: map(string),
    }),
  ),
  servicePrincipal: system,
  sourceSystem: system,
  targetSystem: system,
  sourceIdentity: identity,
  targetIdentity: identity,
  modifiedProperties: array(
    object({ displayName: string, oldValue: orNull(string), newValue: orNull(string) }),
  ),
});
export type ProvisioningLogResponse = TypeOf<typeof ProvisioningLogResponse>;
