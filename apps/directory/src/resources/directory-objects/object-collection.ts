import type { Permission } from '#domain';
import type { JsonSchema } from '#schema';
import type { Container } from '../../core/callers/privileges.js';
import type { Call } from '../../graph/call.js';
import type { Resource } from '../../graph/resource.js';

/** A collection whose items Graph counts as directory objects, and which so inherits their actions. */
export interface ObjectCollection {
  readonly path: string;
  /** The name of an item's key in a path. The default is `id`. */
  readonly key?: string;
  readonly read: readonly Permission[];
  readonly self?: Resource['self'];
  readonly itemSchema: JsonSchema;
  /** Returns the groups and roles that the item at the key is in, and refuses if there is no item. */
  readonly containersAt: (call: Call) => Promise<readonly Container[]>;
  /** Shows the items that have these ids, in that order. With `graphTypes`, they are of those. */
  readonly showAll: (
    call: Call,
    ids: readonly string[],
    graphTypes: readonly string[] | undefined,
  ) => Promise<object[]>;
}
