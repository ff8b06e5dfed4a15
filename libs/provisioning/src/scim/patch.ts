import type { ScimDialect } from '#domain';
import { flagText } from '../mappings/attributes.js';
import { attributePath, holderAt, isJson, type Json, type Path } from '../paths/path.js';
import { isManager, newEntry, type Difference } from './requests.js';

export interface Operation {
  readonly op: string;
  readonly path?: string;
  readonly value?: unknown;
}

const entryPath = (path: Path): string => `${attributePath(path)}[type eq "${path.entryType}"]`;

/** These describe an entry of a list, and mean nothing once it has no value. */
const DESCRIPTIVE = ['type', 'primary', 'formatted', 'display'];

/** The operations for one entry of a list, such as the work address. */
function entryOperations(resource: Json, path: Path, changes: readonly Difference[]): Operation[] {
  const entry = holderAt(resource, path);
  const changed = Object.fromEntries(changes.map(({ path, to }) => [path.subAttribute ?? '', to]));
  if (!isJson(entry)) {
    // RFC 7644 lets a server refuse a filter that matches nothing, so a new entry is added whole.
    return [{ op: 'add', path: attributePath(path), value: [{ ...newEntry(path), ...changed }] }];
  }
  const isEmptied = Object.entries({ ...entry, ...changed }).every(
    ([name, value]) => DESCRIPTIVE.includes(name) || value == null || value === '',
  );
  return isEmptied ? [{ op: 'remove', path: entryPath(path) }] : changes.map(standardOperation);
}

function standardOperation({ path, from, to }: Difference): Operation {
  if (to === undefined) return { op: 'remove', path: path.text };
  const value = isManager(path) ? { value: to } : to;
  return { op: from === undefined ? 'add' : 'replace', path: path.text, value };
}

function standardOperations(resource: Json, differences: readonly Difference[]): Operation[] {
  const entries = new Map<string, [Difference, ...Difference[]]>();
  const replaced: Difference[] = [];
  const others: Operation[] = [];
  for (const each of differences) {
    const { path, from, to } = each;
    if (path.entryType)
      entries.set(entryPath(path), [each, ...(entries.get(entryPath(path)) ?? [])]);
    else if (path.text === 'active') others.push({ op: 'replace', path: 'active', value: to });
    else if (from !== undefined && to !== undefined && !isManager(path)) replaced.push(each);
    else others.push(standardOperation(each));
  }
  const value = Object.fromEntries(replaced.map(({ path, to }) => [path.text, to]));
  return [
    ...(replaced.length > 1 ? [{ op: 'replace', value }] : replaced.map(standardOperation)),
    ...others,
    ...[...entries.values()].flatMap((all) => entryOperations(resource, all[0].path, all)),
  ];
}

function entraOperation({ path, from, to }: Difference): Operation {
  if (to === undefined) return { op: 'Remove', path: path.text };
  if (typeof to === 'boolean') return { op: 'Replace', path: path.text, value: flagText(to) };
  return { op: from === undefined ? 'Add' : 'Replace', path: path.text, value: to };
}

/** The operations that remove the differences from the resource as the target has shown it. */
export function attributeOperations(
  resource: Json,
  differences: readonly Difference[],
  dialect: ScimDialect,
): Operation[] {
  return dialect === 'entra'
    ? differences.map(entraOperation)
    : standardOperations(resource, differences);
}

/** The members are given by their ids at the target. */
export function memberOperations(
  change: 'add' | 'remove',
  members: readonly string[],
  dialect: ScimDialect,
): Operation[] {
  const value = members.map((id) => ({ value: id }));
  if (dialect === 'entra')
    return [{ op: change === 'add' ? 'Add' : 'Remove', path: 'members', value }];
  if (change === 'add') return [{ op: 'add', path: 'members', value }];
  return members.map((id) => ({ op: 'remove', path: `members[value eq ${JSON.stringify(id)}]` }));
}
