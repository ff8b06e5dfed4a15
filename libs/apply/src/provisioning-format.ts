import { FLOW_TYPES, SCIM_DIALECTS, type Mappings, type ObjectMapping } from '#domain';
import { flag, httpUrl, integer, JOB_SETTINGS, list, notNull, oneOf, partial } from '#schema';
import { readCreation, record, required, secretToken, text } from '#schema';
import { SYNCHRONIZATION_SCHEMA_PROPERTIES, type SynchronizationSchemaResponse } from '#schema';

const attribute = record({
  target: required(text(256)),
  source: required(text(512)),
  defaultValue: text(256),
  matchingPriority: integer(0, 100),
  onlyOnCreation: flag,
});

const objectMapping = notNull(
  partial({
    enabled: notNull(flag),
    flowTypes: notNull(list(oneOf(...FLOW_TYPES), FLOW_TYPES.length)),
    attributes: notNull(list(attribute, 100)),
  }),
);

/** A service principal's `provisioning`. */
export const PROVISIONING_FORMAT = notNull(
  partial({
    address: notNull(httpUrl),
    token: secretToken,
    syncAll: notNull(flag),
    enabled: notNull(flag),
    dialect: notNull(oneOf(...SCIM_DIALECTS)),
    removalLimit: notNull(JOB_SETTINGS.removalLimit),
    users: objectMapping,
    groups: objectMapping,
  }),
);

export type GivenProvisioning = ReturnType<typeof PROVISIONING_FORMAT.read>;

/** Checks a schema as the server would, and gives its mappings. Without one, it gives the defaults. */
export async function mappingsIn(schema?: SynchronizationSchemaResponse): Promise<Mappings> {
  const { readSchema, showSchema } = await import('#provisioning');
  const { synchronizationRules } = schema ?? showSchema('');
  return readSchema(readCreation(SYNCHRONIZATION_SCHEMA_PROPERTIES, { synchronizationRules }));
}

/** Returns the schema that has the file's mappings over those that are held. */
export async function schemaFor(
  held: Mappings,
  { users, groups }: GivenProvisioning,
): Promise<SynchronizationSchemaResponse> {
  const { showSchema } = await import('#provisioning');
  const [user, group] = [
    { ...held.user, ...users },
    { ...held.group, ...groups },
  ] as [ObjectMapping, ObjectMapping];
  return showSchema('mappings', { user, group });
}
