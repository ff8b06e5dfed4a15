import fc from 'fast-check';
import { awkwardText, edited } from '../../support/fuzzing.js';
import type { Operation } from './document.js';
import type { Request } from './requests.js';

const QUERIES: Record<string, string[]> = {
  $filter: [
    "startswith(displayName,'Ex') and not (id eq 0b5f6c1e-1111-4222-8333-444455556666)",
    "endswith(mail,'.test') or displayName in ('a', null) or createdDateTime ge 2012-02-02",
    "proxyAddresses/any(p: p ge 'a') or onPremisesImmutableId ne 'b'",
    "servicePrincipalNames/any(n: n eq 'https://app.test')",
    "displayName ge 'a'",
  ],
  $search: ['"displayName:Example us"', '("mail:a" OR "displayName:b") AND "displayName:c"'],
  $select: ['id,displayName', '*', 'members'],
  $expand: ['members($select=id),owners', 'memberOf', 'manager', 'appRoleAssignments'],
  $orderby: ['displayName desc', 'createdDateTime', 'deletedDateTime', 'userPrincipalName'],
  $count: ['true'],
  $deltatoken: ['latest'],
  filter: [
    'userName eq "a@b.test" and not (active eq false)',
    'emails[type eq "work"].value sw "a" or externalId pr',
    'displayName co "Ex" and meta.created gt "2012-02-02T08:00:00Z"',
  ],
  attributes: ['userName,name.givenName'],
  excludedAttributes: ['members'],
  wa: ['wsignin1.0', 'wsignout1.0', 'wsignoutcleanup1.0'],
};

const HEADERS: Record<string, string[]> = {
  prefer: ['wait=0', 'odata.maxpagesize=1'],
  'content-type': ['application/json; charset=utf-16', 'application/x-www-form-urlencoded'],
  'client-request-id': ['a'],
  'tenantry-console': ['1'],
  'tenantry-tenant': ['nobody.test'],
  'x-forwarded-for': ['192.0.2.1'],
  cookie: ['a=b; c="d"'],
  origin: ['null'],
};

const FORMATS: Record<string, string[]> = {
  'date-time': ['2012-02-02T08:00:00Z', '0001-01-01', '9999-12-31T23:59:59.999Z'],
  password: ['Fictional-pass-3'],
};

const validOrEdited = (texts: string[]) =>
  fc.oneof(fc.constantFrom(...texts), ...texts.map((text) => edited(text)));

const junk = fc.oneof(awkwardText, fc.jsonValue({ maxDepth: 2 }), fc.constant({ $gt: '' }));

/** Mostly what the schema asks for, so that a request gets past the first check. */
function valueFor(schema: any, known: fc.Arbitrary<string>): fc.Arbitrary<unknown> {
  const of = (inner: any) => valueFor(inner, known);
  const [type] = [schema.type].flat();
  let fitting: fc.Arbitrary<unknown> = junk;
  if (schema.enum) fitting = fc.constantFrom(...schema.enum);
  else if (schema.anyOf) fitting = fc.oneof(...schema.anyOf.map(of));
  else if (schema.format === 'uuid') fitting = known;
  else if (schema.examples) fitting = validOrEdited(schema.examples);
  else if (FORMATS[schema.format]) fitting = validOrEdited(FORMATS[schema.format]!);
  else if (type === 'string') fitting = fc.oneof(awkwardText, known, validOrEdited(['a@b.test']));
  else if (type === 'boolean') fitting = fc.boolean();
  else if (type === 'integer') fitting = fc.constantFrom(schema.minimum, schema.maximum, 1.5);
  else if (type === 'array') fitting = fc.array(of(schema.items), { maxLength: 3 });
  else if (schema.properties) fitting = someOf(schema.properties, of, schema.required);
  else if (schema.additionalProperties) {
    fitting = fc.dictionary(awkwardText, of(schema.additionalProperties), { maxKeys: 2 });
  }
  return fc.oneof({ arbitrary: fitting, weight: 12 }, junk, fc.constant(null));
}

/** An object with the required entries, and up to three more. */
function someOf<Given, Value>(
  entries: Record<string, Given>,
  arbitraryFor: (given: Given, name: string) => fc.Arbitrary<Value>,
  required: string[] = [],
): fc.Arbitrary<Record<string, Value>> {
  const entry = (name: string) => fc.tuple(fc.constant(name), arbitraryFor(entries[name]!, name));
  const all = Object.keys(entries).map(entry);
  const more = all.length > 0 ? fc.array(fc.oneof(...all), { maxLength: 3 }) : fc.constant([]);
  return fc
    .tuple(fc.tuple(...required.map(entry)), more)
    .map((both) => Object.fromEntries(both.flat()));
}

/** For a body that the OpenAPI document leaves open, as it does SCIM's. */
function schemaLike(value: unknown): any {
  if (Array.isArray(value)) return { type: 'array', items: schemaLike(value[0]) };
  if (typeof value === 'string') return { examples: [value] };
  if (typeof value !== 'object' || value === null) return { type: typeof value };
  const entries = Object.entries(value).map(([name, inner]) => [name, schemaLike(inner)]);
  return { properties: Object.fromEntries(entries), required: Object.keys(value) };
}

const encoded = (text: string) => encodeURIComponent(text.toWellFormed());

/** The example with one part of it changed. `names` are ids and names that the server knows. */
export function requestsLike(operation: Operation, example: Request, names: string[]) {
  const known = fc.constantFrom(...names);
  const text = (valid: string[]) => fc.oneof(validOrEdited(valid), awkwardText, known);
  const inUrl = (value: fc.Arbitrary<string>) =>
    fc.oneof({ arbitrary: value.map(encoded), weight: 5 }, value);
  const fieldsFor = (fields: string[], given: Record<string, string>) =>
    someOf(Object.fromEntries(fields.map((name) => [name, given[name]])), (value, name) =>
      inUrl(text(QUERIES[name] ?? [value ?? '1'])),
    ).map((changed) => {
      const kept = Object.entries(given).map(([name, value]) => [name, encoded(value)]);
      const all = Object.entries({ ...Object.fromEntries(kept), ...changed });
      return all.map((pair) => pair.join('=')).join('&');
    });

  const inHeader = (value: string) => value.replace(/[^ -~\xa0-\xff]/g, '?');
  const changes: [weight: number, fc.Arbitrary<Partial<Request>>][] = [
    [1, fc.record({ headers: someOf(HEADERS, (valid) => text(valid).map(inHeader)) })],
  ];
  if (operation.path.includes('{')) {
    const keys = someOf(example.keys, (key) => inUrl(text([key])));
    changes.push([2, keys.map((changed) => ({ keys: { ...example.keys, ...changed } }))]);
  }
  if (operation.query.length > 0) {
    const given = Object.fromEntries(new URLSearchParams(example.query));
    changes.push([6, fc.record({ query: fieldsFor(operation.query, given) })]);
  }
  if (operation.form)
    changes.push([8, fc.record({ body: fieldsFor(operation.form, example.body) })]);
  if (operation.body) {
    const { properties } = operation.body.properties ? operation.body : schemaLike(example.body);
    const changed = someOf(properties, (schema) => valueFor(schema, known));
    changes.push(
      [8, changed.map((properties) => ({ body: { ...example.body, ...properties } }))],
      [2, fc.record({ body: fc.oneof(edited(JSON.stringify(example.body)), junk) })],
    );
  }
  return fc
    .oneof(...changes.map(([weight, arbitrary]) => ({ weight, arbitrary })))
    .map((change): Request => ({ ...example, ...change }));
}
