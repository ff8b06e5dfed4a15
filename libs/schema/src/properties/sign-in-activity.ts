import { schema, type TypeOf } from '../json-schema.js';

const { string, time, object, orNull, note } = schema;

export const SignInActivityResponse = object({
  lastSignInDateTime: note(orNull(time), 'The last interactive attempt, even if it failed.'),
  lastSignInRequestId: orNull(string),
  lastNonInteractiveSignInDateTime: orNull(time),
  lastNonInteractiveSignInRequestId: orNull(string),
  lastSuccessfulSignInDateTime: note(orNull(time), 'The last success, interactive or not.'),
  lastSuccessfulSignInRequestId: orNull(string),
});
export type SignInActivityResponse = TypeOf<typeof SignInActivityResponse>;
