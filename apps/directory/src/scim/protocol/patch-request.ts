import {
  isValues,
  memberOf,
  named,
  resolve,
  type Attribute,
  type ResourceSchema,
} from './attribute.js';
import { itemScope, parseScimFilter, type ScimFilter } from './filter.js';
import { quoted, ScimError } from './scim-error.js';
import { messageOf } from './values.js';

export interface Target {
  /** The path ends at the first attribute that is a list. */
  readonly steps: readonly Attribute[];
  /** These two choose some of the list's items, and one member of each. */
  readonly filter?: ScimFilter;
  readonly member?: Attribute;
}

export interface PatchOperation extends Target {
  readonly op: 'add' | 'replace' | 'remove';
  readonly value: unknown;
}

const PATH = /^([^[\]]+)(?:\[(.+)\](?:\.([\w$]+))?)?$/s;
const LONGEST_PATH = 4096;

function targetOf(schema: ResourceSchema, path: string): Target | undefined {
  const [, name, condition, after] = (path.length <= LONGEST_PATH && PATH.exec(path.trim())) || [];
  const steps = name === undefined ? undefined : resolve(schema, name);
  const last = steps?.at(-1);
  if (!steps || !last) return undefined;
  if (condition === undefined) {
    return steps.at(-2)?.multiValued ? { steps: steps.slice(0, -1), member: last } : { steps };
  }
  const member = after === undefined ? undefined : named(last.subAttributes, after);
  if (!last.multiValued || (after && !member)) return undefined;
  return { steps, filter: parseScimFilter(condition, itemScope(last)), member };
}

/** A password, or an extension that is not served, must not fail the request that disables a user. */
function isIgnored({ id, extensions }: ResourceSchema, path: string): boolean {
  const lower = path.toLowerCase().replace(`${id.toLowerCase()}:`, '');
  const isServed = extensions.some((extension) => lower.startsWith(extension.id.toLowerCase()));
  return lower === 'password' || (lower.startsWith('urn:') && !isServed);
}

function isReadOnly({ steps }: Target): boolean {
  return steps.some(({ mutability }) => mutability === 'readOnly');
}

function operationsOf(schema: ResourceSchema, given: unknown): PatchOperation[] {
  const [verb, path, value] = ['op', 'path', 'value'].map((name) =>
    isValues(given) ? memberOf(given, name) : undefined,
  );
  const op = typeof verb === 'string' && verb.toLowerCase();
  if (op !== 'add' && op !== 'replace' && op !== 'remove') {
    throw new ScimError('invalidSyntax', "Each operation's op must be add, replace or remove.");
  }
  if (op !== 'remove' && value === undefined) {
    throw new ScimError('invalidValue', `The operation '${op}' needs a value.`);
  }
  if (path == null || path === '') {
    if (op === 'remove') throw new ScimError('noTarget', "The operation 'remove' needs a path.");
    if (!isValues(value)) {
      throw new ScimError(
        'invalidValue',
        'An operation without a path needs an object as its value.',
      );
    }
    // Each key is a path. Clients repeat what they have read, such as the `id`, which is ignored.
    return Object.entries(value).flatMap(([key, each]) => {
      const target = targetOf(schema, key);
      return target && !isReadOnly(target) ? { op, ...target, value: each } : [];
    });
  }
  if (typeof path !== 'string') throw new ScimError('invalidPath', 'A path must be a string.');
  const target = targetOf(schema, path);
  if (!target && isIgnored(schema, path)) return [];
  if (!target) throw new ScimError('invalidPath', `The path ${quoted(path)} names no attribute.`);
  if (isReadOnly(target)) throw new ScimError('mutability', `${quoted(path)} is read-only.`);
  if (op === 'remove' && target.steps.at(-1)?.required) {
    throw new ScimError('mutability', `${quoted(path)} is required, so it cannot be removed.`);
  }
  return [{ op, ...target, value }];
}

/** Reads a PatchOp message into operations that each have a path, and refuses more than `most`. */
export async function readPatch(
  schema: ResourceSchema,
  body: unknown,
  { most, pause }: { readonly most: number; readonly pause: () => Promise<void> | undefined },
): Promise<PatchOperation[]> {
  const given = memberOf(messageOf(body), 'Operations');
  if (!Array.isArray(given)) {
    throw new ScimError('invalidSyntax', 'A PATCH needs a list named Operations.');
  }
  const operations: PatchOperation[] = [];
  const count = (size: number): void => {
    if (size > most) throw new ScimError('tooMany', `A PATCH may have at most ${most} operations.`);
  };
  count(given.length);
  for (const each of given) {
    await pause();
    const value = isValues(each) && !memberOf(each, 'path') && memberOf(each, 'value');
    if (isValues(value)) count(Object.keys(value).length);
    count(operations.push(...operationsOf(schema, each)));
  }
  return operations;
}
