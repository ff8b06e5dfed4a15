import { SCIM_DIALECTS, SECRET_KEYS } from '#domain';
import { schema, type TypeOf } from '../json-schema.js';

const { string, guid, time, integer, number, boolean } = schema;
const { choice, array, map, object, orNull, note } = schema;

export const SynchronizationSecretsResponse = object({
  value: array(
    object({ key: choice(...SECRET_KEYS), value: note(string, 'The token is shown as *.') }),
  ),
});
export type SynchronizationSecretsResponse = TypeOf<typeof SynchronizationSecretsResponse>;

const statusCode = choice('NotConfigured', 'NotRun', 'Active', 'Paused', 'Quarantine');
const failure = object({ code: string, message: string });

export const SynchronizationJobResponse = object({
  id: guid,
  templateId: string,
  dialect: choice(...SCIM_DIALECTS),
  removalLimit: note(integer, 'A run that would disable or delete more than this stops and asks.'),
  schedule: object({
    interval: note(string, "It is Entra's, for its clients. A change leaves at once."),
    expiration: orNull(time),
    state: choice('Active', 'Paused', 'Disabled'),
  }),
  status: object({
    code: statusCode,
    lastExecution: orNull(
      object({ state: choice('Succeeded', 'Failed'), timeEnded: time, error: orNull(failure) }),
    ),
    quarantine: orNull(
      object({
        reason: note(
          choice('EncounteredQuarantineException', 'TooManyDeletes'),
          'With TooManyDeletes, the job waits for approveRemovals or a restart.',
        ),
        currentBegan: time,
        nextAttempt: orNull(time),
        error: failure,
      }),
    ),
    pending: note(integer, 'How many changes have not reached the target.'),
    oldestPendingSeconds: number,
  }),
});
export type SynchronizationJobResponse = TypeOf<typeof SynchronizationJobResponse>;

export const SynchronizationTemplateResponse = object({
  id: string,
  factoryTag: string,
  description: string,
  default: boolean,
  discoverable: boolean,
});
export type SynchronizationTemplateResponse = TypeOf<typeof SynchronizationTemplateResponse>;

const attributeMapping = object({
  targetAttributeName: string,
  source: object({
    expression: string,
    name: string,
    type: choice('Attribute', 'Constant', 'Function'),
  }),
  defaultValue: orNull(string),
  matchingPriority: note(integer, 'Existing accounts are sought by those above 0, lowest first.'),
  flowType: choice('Always', 'ObjectAddOnly'),
});

const objectMapping = object({
  name: string,
  sourceObjectName: choice('User', 'Group'),
  targetObjectName: string,
  enabled: boolean,
  flowTypes: string,
  attributeMappings: array(attributeMapping),
});

export const SynchronizationSchemaResponse = object({
  id: string,
  directories: note(
    array(
      object({
        name: string,
        objects: array(object({ name: string, attributes: array(object({ name: string })) })),
      }),
    ),
    'The attributes that a mapping can read.',
  ),
  synchronizationRules: array(
    object({
      id: guid,
      name: string,
      sourceDirectoryName: string,
      targetDirectoryName: string,
      objectMappings: array(objectMapping),
    }),
  ),
});
export type SynchronizationSchemaResponse = TypeOf<typeof SynchronizationSchemaResponse>;

const action = choice('create', 'update', 'disable', 'delete', 'other');
const modifiedProperties = array(
  object({ displayName: string, oldValue: orNull(string), newValue: orNull(string) }),
);

export const OnDemandResponse = object({
  key: note(string, 'An OnDemandKey, as JSON.'),
  value: note(string, 'An OnDemandValue, as JSON.'),
});
export type OnDemandResponse = TypeOf<typeof OnDemandResponse>;

export const OnDemandKey = object({
  result: choice('Success', 'Skipped', 'Failure'),
  details: object({ errorCode: orNull(string), errorMessage: orNull(string) }),
});
export type OnDemandKey = TypeOf<typeof OnDemandKey>;

/** With several subjects, it has the steps of all, and the rest is of the one that fared worst. */
export const OnDemandValue = object({
  action,
  sourceIdentity: object({ id: guid, identityType: string, displayName: orNull(string) }),
  targetIdentity: object({ id: orNull(string) }),
  modifiedProperties,
  provisioningSteps: array(
    object({
      name: string,
      type: choice('Import', 'Scoping', 'Matching', 'ReferenceResolution', 'Export'),
      status: choice('Success', 'Skipped', 'Failure'),
      description: string,
      details: map(string),
    }),
  ),
});
export type OnDemandValue = TypeOf<typeof OnDemandValue>;

/** One user or group on which the directory and the target disagree. */
export const ProvisioningFinding = object({
  objectType: choice('User', 'Group'),
  objectId: note(orNull(guid), 'It is null for what only the target has.'),
  targetId: orNull(string),
  displayName: orNull(string),
  action: note(
    choice('create', 'update', 'disable', 'delete', 'unmanaged', 'failure'),
    'What would make them agree. A job never changes what is unmanaged.',
  ),
  modifiedProperties,
  error: orNull(string),
});
export type ProvisioningFinding = TypeOf<typeof ProvisioningFinding>;

export const ProvisioningFindingsResponse = object({
  value: array(ProvisioningFinding),
  examined: note(
    integer,
    'How many users and groups this answer has compared. One that both sides have counts once.',
  ),
  repairRequested: note(boolean, 'The job has been asked to repair what was found.'),
  next: note(orNull(string), 'Send it back to go on. It is null in the last answer.'),
});
export type ProvisioningFindingsResponse = TypeOf<typeof ProvisioningFindingsResponse>;

/** Where one user's account has reached in one job. */
export const ProvisionedAccount = object({
  jobId: guid,
  jobStatus: statusCode,
  servicePrincipalId: guid,
  applicationName: orNull(string),
  inScope: boolean,
  account: note(
    choice('none', 'unknown', 'active', 'disabled'),
    'What the target last confirmed. It is unknown until the first delivery has been answered.',
  ),
  targetId: orNull(string),
  pending: note(boolean, 'A change to the user has not reached the target yet.'),
  lastAttempt: orNull(
    object({
      time,
      action,
      status: choice('success', 'skipped', 'failure'),
      error: orNull(string),
    }),
  ),
});
export type ProvisionedAccount = TypeOf<typeof ProvisionedAccount>;

export const ProvisionedAccountsResponse = object({ value: array(ProvisionedAccount) });
export type ProvisionedAccountsResponse = TypeOf<typeof ProvisionedAccountsResponse>;
