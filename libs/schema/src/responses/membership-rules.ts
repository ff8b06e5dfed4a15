import { schema, type TypeOf } from '../json-schema.js';

const { string, guid, time, integer, boolean, anyObject, array, object, choice, orNull, note } =
  schema;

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

export const RuleEvaluationResponse = object({
  membershipRule: string,
  membershipRuleEvaluationResult: boolean,
  membershipRuleEvaluationDetails: object({
    expression: string,
    expressionResult: boolean,
    expressionEvaluationDetails: note(array(anyObject), 'The same, for each part.'),
    propertyToEvaluate: orNull(object({ propertyName: string, propertyValue: orNull(string) })),
  }),
});
export type RuleEvaluationResponse = TypeOf<typeof RuleEvaluationResponse>;

export const RulePreviewResponse = object({
  checked: integer,
  matched: integer,
  after: note(orNull(guid), 'If users are left to check, send this as `after` to go on.'),
  value: note(
    array(object({ id: guid, displayName: orNull(string), userPrincipalName: string })),
    'The first `top` of the users who matched.',
  ),
});
export type RulePreviewResponse = TypeOf<typeof RulePreviewResponse>;
