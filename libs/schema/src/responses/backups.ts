import { schema, type TypeOf } from '../json-schema.js';

const { string, time, integer, boolean, object, note } = schema;

export const TenantRestoreResponse = object({
  tenantId: string,
  domain: string,
  createdAt: note(time, 'When the backup was made.'),
  events: integer,
  replaces: note(boolean, 'The tenant was there, and a restore discards its later history.'),
  dryRun: boolean,
});
export type TenantRestoreResponse = TypeOf<typeof TenantRestoreResponse>;
