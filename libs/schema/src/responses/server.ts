import { schema, type TypeOf } from '../json-schema.js';

const { string, array, object, optional } = schema;

/** Microsoft Graph's error, which every JSON API but OAuth's shares. */
export const ErrorResponse = object({
  error: object({
    code: string,
    message: string,
    details: optional(array(object({ target: string, code: string, message: string }))),
    innerError: object({ date: string, 'request-id': string, 'client-request-id': string }),
  }),
});
export type ErrorResponse = TypeOf<typeof ErrorResponse>;

export const HealthResponse = object({ status: string, problems: optional(array(string)) });
export type HealthResponse = TypeOf<typeof HealthResponse>;

/** The directory tells login the user's new session stamp. */
export const PasswordChangeResponse = object({ sessionStamp: string });
export type PasswordChangeResponse = TypeOf<typeof PasswordChangeResponse>;

/** The ids of a user's own grants. Unless `isSynced`, sign-in may still see some that are gone. */
export const OwnConsentsResponse = object({ ids: array(schema.guid), isSynced: schema.boolean });
export type OwnConsentsResponse = TypeOf<typeof OwnConsentsResponse>;

export const WithdrawalResponse = object({ withdrawn: schema.integer });
export type WithdrawalResponse = TypeOf<typeof WithdrawalResponse>;

/** The password is stored. It counts for signing in once SYNC has applied it. */
export const ResetByMailResponse = object({ isApplied: schema.boolean });
export type ResetByMailResponse = TypeOf<typeof ResetByMailResponse>;

/** The part of an Azure cloud's description that tools need to find its sign-in and its Graph. */
export const CloudMetadataResponse = object({
  name: string,
  resourceManager: string,
  microsoftGraphResourceId: string,
  authentication: object({ loginEndpoint: string }),
});
export type CloudMetadataResponse = TypeOf<typeof CloudMetadataResponse>;
