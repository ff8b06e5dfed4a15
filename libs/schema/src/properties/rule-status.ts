import { schema, type TypeOf } from '../json-schema.js';

const { string, time, integer, object, choice, orNull, note } = schema;

/** Graph's `membershipRuleProcessingStatus`, with the figures of the last pass over the users. */
export const RuleStatusResponse = object({
  status: choice('NotStarted', 'Running', 'Succeeded'),
  lastMembershipUpdated: note(orNull(time), 'When that pass last took a step.'),
  errorMessage: orNull(string),
  stage: orNull(choice('removing', 'adding', 'done')),
  checked: note(integer, 'The members, or after those the users, that have been checked.'),
  removed: integer,
  added: integer,
});
export type RuleStatusResponse = TypeOf<typeof RuleStatusResponse>;
