import { FACET_KINDS } from '#domain';
import { schema, type TypeOf } from '../json-schema.js';

const { string, time, integer, boolean, anything, array, choice, object } = schema;
const { orNull, note } = schema;

/** With this header, a GET answers as it would have at a point. The answer's has that position. */
export const AS_OF_HEADER = 'tenantry-as-of';

const MomentResponse = object({
  position: integer,
  time: note(orNull(time), 'The time of the event at that position. Position 0 has none.'),
});

const CHANGE = {
  description: note(string, 'The change in one sentence, in which a long value is cut short.'),
  objectId: string,
  objectType: string,
  objectName: note(orNull(string), 'An object that has been purged has no name.'),
  kind: choice(...FACET_KINDS),
  property: orNull(string),
  oldValue: note(anything, 'This and `newValue` are null for no value, and for a secret.'),
  newValue: anything,
  changedBy: note(array(object({ id: string, name: string })), 'The first five who changed it.'),
};

export const ChangeResponse = object(CHANGE);
export type ChangeResponse = TypeOf<typeof ChangeResponse>;

export const DiffResponse = object({
  from: MomentResponse,
  to: MomentResponse,
  changes: array(ChangeResponse),
});
export type DiffResponse = TypeOf<typeof DiffResponse>;

export const RollbackResponse = object({
  to: MomentResponse,
  head: note(
    MomentResponse,
    'Where the log was before the rollback. Roll back to it to take this rollback back.',
  ),
  dryRun: boolean,
  plan: note(string, 'Send this back as `plan`, and only these very changes are made.'),
  changes: array(
    object({ ...CHANGE, isFinal: note(boolean, 'No later rollback brings back what it removes.') }),
  ),
  skipped: array(object({ ...CHANGE, code: string, reason: string })),
});
export type RollbackResponse = TypeOf<typeof RollbackResponse>;
