import { isValues, resolve, type ResourceSchema, type Values } from './attribute.js';
import { ScimError } from './scim-error.js';
import { pruned } from './values.js';

type Path = readonly string[];

const MOST_NAMES = 100;

function pathsOf(schema: ResourceSchema, name: string, given: unknown): Path[] | undefined {
  const texts = [given ?? []].flat();
  if (!texts.every((each) => typeof each === 'string')) {
    throw new ScimError('invalidValue', `'${name}' must list the names of attributes.`);
  }
  const names = texts.flatMap((each) => each.split(',')).filter(Boolean);
  if (names.length > MOST_NAMES) {
    throw new ScimError('tooMany', `'${name}' may list at most ${MOST_NAMES} attributes.`);
  }
  const paths = names.map((each) => resolve(schema, each.trim())?.map((step) => step.name));
  return names.length > 0 ? paths.filter((path) => path !== undefined) : undefined;
}

/** Keeps only what lies at the paths, or only the rest. */
function cut(value: unknown, paths: readonly Path[], keeps: boolean): unknown {
  if (paths.some((path) => path.length === 0)) return keeps ? value : undefined;
  if (paths.length === 0) return keeps ? undefined : value;
  if (Array.isArray(value)) return value.map((item) => cut(item, paths, keeps));
  if (!isValues(value)) return value;
  const below = (name: string): Path[] =>
    paths.filter(([first]) => first === name).map((path) => path.slice(1));
  return Object.fromEntries(
    Object.entries(value).map(([name, each]) => [name, cut(each, below(name), keeps)]),
  );
}

/** What a request's `attributes` and `excludedAttributes` leave of a resource. */
export class AttributeSelection {
  private readonly wanted: Path[] | undefined;
  private readonly excluded: Path[];

  constructor(
    private readonly schema: ResourceSchema,
    { attributes, excludedAttributes }: Values,
  ) {
    this.wanted = pathsOf(schema, 'attributes', attributes);
    this.excluded = pathsOf(schema, 'excludedAttributes', excludedAttributes) ?? [];
  }

  get namesAttributes(): boolean {
    return this.wanted !== undefined;
  }

  includes(name: string): boolean {
    if (this.excluded.some((path) => path.length === 1 && path[0] === name)) return false;
    return this.wanted?.some(([first]) => first === name) ?? true;
  }

  of(resource: Values): Values {
    const wanted = this.wanted ? cut(resource, this.wanted, true) : resource;
    const left = (cut(wanted, this.excluded, false) ?? {}) as Values;
    const values = wanted === resource && left === resource ? resource : pruned(left);
    const extensions = this.schema.extensions.map(({ id }) => id).filter((id) => id in values);
    return { schemas: [this.schema.id, ...extensions], id: resource.id, ...values };
  }
}
