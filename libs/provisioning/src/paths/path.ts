import { fold, invalid } from '#domain';
import { GROUP_SCHEMA, USER_SCHEMA } from './urns.js';

export type Json = Readonly<Record<string, unknown>>;
export type ScimValue = string | boolean;

/** Where a mapping writes: `[schema:]attribute[[type eq "…"]][.subAttribute]`. */
export interface Path {
  readonly text: string;
  /** The URN of an extension. An attribute of the core schema has none. */
  readonly schema?: string;
  readonly attribute: string;
  /** Chooses one entry of a list, such as the `work` one of `emails`. */
  readonly entryType?: string;
  readonly subAttribute?: string;
}

const PATH =
  /^(?:(urn:[\w.:-]+):)?([a-z][\w-]*)(?:\[type eq "([\w -]+)"\](?=\.))?(?:\.([a-z][\w-]*))?$/i;
const CORE = [USER_SCHEMA, GROUP_SCHEMA].map(fold);

export function parsePath(given: string): Path {
  const [, urn, attribute, entryType, subAttribute] = PATH.exec(given) ?? [];
  if (!attribute) {
    const forms = 'title, name.givenName, emails[type eq "work"].value or urn:…:User:department';
    throw invalid(`The target attribute ${given} must have a form such as ${forms}.`);
  }
  const isCore = urn !== undefined && CORE.includes(fold(urn));
  const text = isCore ? given.slice(urn.length + 1) : given;
  return { text, schema: isCore ? undefined : urn, attribute, entryType, subAttribute };
}

/** The path of the whole attribute, such as `emails`. */
export function attributePath({ schema, attribute }: Path): string {
  return schema ? `${schema}:${attribute}` : attribute;
}

export function isJson(value: unknown): value is Json {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** SCIM's names ignore case. The holder comes from the target, so it may be anything. */
export function propertyOf(holder: unknown, name: string): unknown {
  if (!isJson(holder)) return undefined;
  if (Object.hasOwn(holder, name)) return holder[name];
  const key = Object.keys(holder).find((each) => each.toLowerCase() === name.toLowerCase());
  return key === undefined ? undefined : holder[key];
}

export function listOf(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [];
}

export function textOf(value: unknown): string | undefined {
  const isScalar = ['string', 'number', 'boolean'].includes(typeof value);
  return (isScalar && String(value)) || undefined;
}

/** The attribute's value, or the entry of it that the path chooses. */
export function holderAt(resource: Json, { schema, attribute, entryType }: Path): unknown {
  const whole = propertyOf(schema ? propertyOf(resource, schema) : resource, attribute);
  if (entryType === undefined) return whole;
  const typeOf = (entry: unknown): string => fold(textOf(propertyOf(entry, 'type')) ?? '');
  return listOf(whole).find((entry) => typeOf(entry) === fold(entryType));
}

/** A reference, such as a manager, is read as its id. */
export function valueAt(resource: Json, path: Path): string | undefined {
  const holder = holderAt(resource, path);
  const inner = path.subAttribute ?? (isJson(holder) ? 'value' : undefined);
  return textOf(inner ? propertyOf(holder, inner) : holder);
}
