import { schema, type TypeOf } from '../json-schema.js';

const { string, guid, integer, boolean, anyObject, array, object, orNull, note } = schema;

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
