import { invalid } from '#domain';
import {
  dictionary,
  list,
  oneOf,
  readCreation,
  record,
  required,
  schemaOf,
  text,
  type Field,
} from '#schema';
import { parseJson } from './json-body.js';

const anyJson: Field = { schema: {}, read: (value) => value };

const requestId: Field<string> = {
  schema: { type: 'string' },
  read: (value, property) =>
    text(128).read(typeof value === 'number' ? String(value) : value, property),
};

const headerValue: Field<string> = {
  schema: { type: 'string' },
  read: (value, property) => (value === '' ? value : text(16_384).read(value, property)),
};

/** Unlike a resource's lists, this one may be null. */
const { notNull, ...dependencies } = list(requestId, 20);

const PART = record({
  id: required(requestId),
  method: required(oneOf('GET', 'POST', 'PUT', 'PATCH', 'DELETE')),
  url: required(text(32_768)),
  headers: dictionary(text(128), headerValue, 32),
  body: anyJson,
  dependsOn: dependencies,
  // Python's SDK spells it this way.
  depends_on: dependencies,
});
const BATCH = { requests: required(list(PART, 20)) };

export const BATCH_SCHEMA = schemaOf(BATCH, 'create');

/** One request in a batch. */
export interface Part extends Omit<ReturnType<typeof PART.read>, 'depends_on'> {
  readonly dependsOn: string[];
}

/** Keeps the order given, except that each request is put after those that it depends on. */
function inOrder(parts: readonly Part[]): Part[] {
  const byId = new Map(parts.map((part) => [part.id.toLowerCase(), part]));
  if (parts.length === 0) throw invalid('A batch needs at least one request.');
  if (byId.size < parts.length) throw invalid('Each request in a batch needs an id of its own.');
  const ordered = new Set<Part>();
  const visit = (part: Part, trail: readonly Part[]): void => {
    if (ordered.has(part)) return;
    if (trail.includes(part)) throw invalid(`Request '${part.id}' depends on itself.`);
    for (const id of part.dependsOn) {
      const earlier = byId.get(id.toLowerCase());
      if (!earlier)
        throw invalid(`Request '${part.id}' depends on '${id}', which is not in the batch.`);
      visit(earlier, [...trail, part]);
    }
    ordered.add(part);
  };
  for (const part of parts) visit(part, []);
  return [...ordered];
}

/** Returns a batch's requests, in the order in which they are to run. */
export function readBatch(body: unknown): Part[] {
  const parts = readCreation(BATCH, body).requests.map(
    ({ dependsOn = [], depends_on: more = [], ...part }) => ({
      ...part,
      dependsOn: [...dependsOn, ...more],
    }),
  );
  return inOrder(parts);
}

/**
 * Returns what follows the version in a part's URL. Python's SDK sends the URL whole, which is accepted
 * if it is on one of `ownHosts`. Another would name a server that the request is not sent to.
 */
export function relativeUrlOf({ url }: Part, ownHosts: readonly string[]): string {
  const [origin = ''] = /^[a-z]+:\/\/[^/?]*/i.exec(url) ?? [];
  if (origin && !ownHosts.includes(URL.parse(origin)?.host ?? '')) {
    throw invalid(
      `A URL in a batch must be relative or on this server, and '${origin.slice(0, 128)}' is another.`,
    );
  }
  return url.slice(origin.length).replace(/^\/?((v1\.0|beta)\/)?/i, '');
}

/**
 * A body may also come as a string of base64, which is how Python's SDK sends an empty object.
 * Java's SDK writes an empty body that is not JSON as an empty string.
 */
export function bodyOf({ body }: Part): unknown {
  if (body === '') return undefined;
  const isBase64 = typeof body === 'string' && /^[\w+/-]+={0,2}$/.test(body);
  return isBase64 ? parseJson(Buffer.from(body, 'base64')) : body;
}

/** In a batch, a body that is not JSON is a string of base64. */
export function bytesOf({ body }: Part): Buffer {
  if (typeof body === 'string') return Buffer.from(body, 'base64');
  throw invalid('In a batch, the body of an image must be a string of base64.');
}
