import { fold, type ProvisionedType, type ScimDialect } from '#domain';
import type { Wanted } from '../mappings/compiled.js';
import { MANAGER_PATH } from '../mappings/defaults.js';
import { holderAt, valueAt, type Json, type Path, type ScimValue } from '../paths/path.js';
import { ENTERPRISE_SCHEMA, ENTRA_GROUP_SCHEMA, RESOURCE_TYPES } from '../paths/urns.js';

/** An attribute that the target holds another value of than it should. */
export interface Difference {
  readonly path: Path;
  readonly from: string | undefined;
  readonly to: ScimValue | undefined;
}

/** SCIM compares these without regard to case, and many targets store them in lower case. */
const CASELESS = ['username', 'emails'];

function agrees({ path, value }: Wanted, held: string | undefined): boolean {
  if (value === undefined || held === undefined) return value === held;
  const isCaseless = typeof value === 'boolean' || CASELESS.includes(fold(path.attribute));
  return isCaseless ? fold(String(value)) === fold(held) : value === held;
}

export function differencesFrom(resource: Json, wanted: readonly Wanted[]): Difference[] {
  return wanted.flatMap((each) => {
    const from = valueAt(resource, each.path);
    const isSettled = each.onlyOnCreation || agrees(each, from);
    return isSettled ? [] : { path: each.path, from, to: each.value };
  });
}

export function filterFor({ path, value }: Pick<Wanted, 'path' | 'value'>): string {
  return `${path.text} eq ${JSON.stringify(value)}`;
}

/** Whether an account that a search returned is one that was asked for. */
export function isMatch(resource: Json, { path, value }: Pick<Wanted, 'path' | 'value'>): boolean {
  return fold(valueAt(resource, path) ?? '') === fold(String(value));
}

export function isManager(path: Path): boolean {
  return path.text === MANAGER_PATH;
}

type Draft = Record<string, unknown>;

/** A draft has no prototype, so that no name of an attribute can reach one. */
function childOf(parent: Draft, name: string): Draft {
  return (parent[name] ??= Object.create(null)) as Draft;
}

export function newEntry({ attribute, entryType }: Path): Draft {
  const isPrimary = entryType === 'work' && ['emails', 'addresses'].includes(attribute);
  return { type: entryType, ...(isPrimary && { primary: true }) };
}

function place(body: Draft, path: Path, value: ScimValue): void {
  const { schema, attribute, entryType, subAttribute } = path;
  const parent = schema ? childOf(body, schema) : body;
  if (!subAttribute) parent[attribute] = isManager(path) ? { value } : value;
  else if (!entryType) childOf(parent, attribute)[subAttribute] = value;
  else {
    const entries = (parent[attribute] ??= []) as Draft[];
    if (!holderAt(body, path)) entries.push(newEntry(path));
    (holderAt(body, path) as Draft)[subAttribute] = value;
  }
}

/** The body of the POST that creates a user, or a group without its members. */
export function creationBody(
  type: ProvisionedType,
  wanted: readonly Wanted[],
  dialect: ScimDialect,
): Json {
  const { name, schema } = RESOURCE_TYPES[type];
  const body = Object.create(null) as Draft;
  const schemas = new Set<string>([schema]);
  if (type === 'user') schemas.add(ENTERPRISE_SCHEMA);
  else if (dialect === 'entra') schemas.add(ENTRA_GROUP_SCHEMA);
  for (const { path, value } of wanted) {
    if (value === undefined) continue;
    if (path.schema) schemas.add(path.schema);
    place(body, path, value);
  }
  const roles = type === 'user' && dialect === 'entra' && { roles: [] };
  return { schemas: [...schemas], ...roles, ...body, meta: { resourceType: name } };
}
