import { schema, type TypeOf } from '../json-schema.js';

const { string, time, object, orNull, note } = schema;

const PROPERTIES = {
  id: note(string, 'The actor that events name the token by, which is `operator:<name>`.'),
  name: string,
  createdDateTime: time,
  revokedDateTime: orNull(time),
};

export const OperatorTokenResponse = object(PROPERTIES);
export type OperatorTokenResponse = TypeOf<typeof OperatorTokenResponse>;

export const NewOperatorTokenResponse = object({
  ...PROPERTIES,
  token: note(string, 'It is shown only this once.'),
});
export type NewOperatorTokenResponse = TypeOf<typeof NewOperatorTokenResponse>;
