import { schema, type TypeOf } from '../json-schema.js';

const { object, string, guid, time, array, optional } = schema;

export const SCIM_MEDIA_TYPE = 'application/scim+json';

const token = { id: guid, displayName: string, hint: string, createdDateTime: time, url: string };

export const ScimTokenResponse = object(token);
export type ScimTokenResponse = TypeOf<typeof ScimTokenResponse>;

/** Only the answer to its creation has the token itself. */
export const NewScimTokenResponse = object({ ...token, token: string });
export type NewScimTokenResponse = TypeOf<typeof NewScimTokenResponse>;

export const ScimErrorResponse = object({
  schemas: array(string),
  status: string,
  scimType: optional(string),
  detail: string,
});
export type ScimErrorResponse = TypeOf<typeof ScimErrorResponse>;
