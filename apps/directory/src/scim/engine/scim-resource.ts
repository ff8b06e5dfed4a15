import type { ObjectOf, Permission } from '#domain';
import type { ResourceSchema, Values } from '../protocol/attribute.js';
import type { Comparison } from '../protocol/filter.js';
import type { PatchOperation } from '../protocol/patch-request.js';
import type { AttributeSelection } from '../protocol/selection.js';
import type { Indexes } from '../protocol/store-filter.js';
import type { ScimCall } from './scim-call.js';

export type ScimObject = ObjectOf<'user' | 'group'>;

/** Users or groups, as the SCIM engine needs to know them. */
export interface ScimResource<Stored extends ScimObject = ScimObject> {
  readonly type: ScimObject['objectType'];
  readonly endpoint: string;
  readonly schema: ResourceSchema;
  /** The caller needs any one of the permissions, which are those of Graph's routes. */
  readonly read: readonly Permission[];
  readonly write: readonly Permission[];
  readonly indexes: Indexes;
  readonly mostOperations: number;
  /** A PATCH answers 204 unless it asks for attributes, because the whole may be large. */
  readonly patchesQuietly?: true;
  /** Returns the attributes, but for `id` and `meta`. It may leave out what is not selected. */
  values(call: ScimCall, object: Stored, selection: AttributeSelection): Promise<Values>;
  /** Returns as many of the attributes as a filter with these comparisons needs. */
  valuesToTest(call: ScimCall, object: Stored, tests: readonly Comparison[]): Promise<Values>;
  create(call: ScimCall, id: string, body: Values): Promise<Stored>;
  replace(call: ScimCall, id: string, body: Values): Promise<Stored>;
  patch(call: ScimCall, id: string, operations: PatchOperation[]): Promise<Stored>;
}

export function locationOf(call: ScimCall, { endpoint }: ScimResource, id: string): string {
  return `${call.baseUrl}/${endpoint}/${id}`;
}

export function commonValues(call: ScimCall, resource: ScimResource, object: ScimObject): Values {
  const { id, createdDateTime: created } = object;
  const location = locationOf(call, resource, id);
  return { id, meta: { resourceType: resource.schema.name, created, location } };
}

export async function show(
  call: ScimCall,
  resource: ScimResource,
  object: ScimObject,
  selection: AttributeSelection,
): Promise<Values> {
  const values = await resource.values(call, object, selection);
  return selection.of({ ...values, ...commonValues(call, resource, object) });
}
