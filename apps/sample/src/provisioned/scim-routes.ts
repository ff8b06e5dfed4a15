// The part of SCIM 2.0 (RFC 7644) that a provisioning job needs, for users with plain attributes.
import type { FastifyError, FastifyInstance } from 'fastify';
import { hashSecret, matchesSecretHash } from '#secrets';
import { ScimError, type Account, type Accounts } from './accounts.js';

const MEDIA_TYPE = 'application/scim+json';
const MESSAGES = 'urn:ietf:params:scim:api:messages:2.0';
const USER_SCHEMA = 'urn:ietf:params:scim:schemas:core:2.0:User';

type Json = Record<string, unknown>;

interface OfOne {
  Params: { id: string };
}

interface Search {
  Querystring: { filter?: unknown; startIndex?: unknown; count?: unknown };
}

function resourceOf(account: Account): object {
  return { schemas: [USER_SCHEMA], ...account, meta: { resourceType: 'User' } };
}

function objectIn(value: unknown): Json {
  if (typeof value === 'object' && value && !Array.isArray(value)) return value as Json;
  throw new ScimError(400, 'A JSON object was expected.', 'invalidSyntax');
}

function attributesSetBy(operation: unknown): Json {
  const { op, path, value } = objectIn(operation);
  if (op === 'remove' && typeof path === 'string') return { [path]: undefined };
  if (op === 'add' || op === 'replace') {
    return typeof path === 'string' ? { [path]: value } : objectIn(value);
  }
  throw new ScimError(400, 'An operation must add, replace or remove.', 'invalidSyntax');
}

function changesIn(body: unknown): Json {
  const { Operations } = objectIn(body);
  if (!Array.isArray(Operations)) {
    throw new ScimError(400, 'A PATCH needs a list of Operations.', 'invalidSyntax');
  }
  return Object.fromEntries(Operations.flatMap((each) => Object.entries(attributesSetBy(each))));
}

function matching(accounts: Accounts, filter: unknown): Account[] {
  if (filter === undefined) return accounts.all();
  const name = typeof filter === 'string' && /^userName eq "([^"\\]*)"$/i.exec(filter)?.[1];
  if (!name) throw new ScimError(400, 'The only filter is userName eq "…".', 'invalidFilter');
  return [accounts.named(name) ?? []].flat();
}

function listOf(found: readonly Account[], query: Search['Querystring']): object {
  const startIndex = Math.max(1, Math.trunc(Number(query.startIndex)) || 1);
  const count = Math.max(0, Number(query.count ?? found.length) || 0);
  const Resources = found.slice(startIndex - 1, startIndex - 1 + count).map(resourceOf);
  const counts = { totalResults: found.length, startIndex, itemsPerPage: Resources.length };
  return { schemas: [`${MESSAGES}:ListResponse`], ...counts, Resources };
}

export function addScimRoutes(scim: FastifyInstance, accounts: Accounts, token: string): void {
  const expected = hashSecret(`Bearer ${token}`);
  const json = scim.getDefaultJsonParser('error', 'error');
  scim.addContentTypeParser([MEDIA_TYPE, 'application/json'], { parseAs: 'string' }, json);
  scim.addHook('onRequest', async ({ headers }, reply) => {
    void reply.type(MEDIA_TYPE);
    if (matchesSecretHash(headers.authorization ?? '', expected)) return;
    throw new ScimError(401, 'The token is missing or wrong.');
  });
  scim.setErrorHandler((error: FastifyError | ScimError, _request, reply) => {
    const { statusCode = 500, message: detail } = error;
    const scimType = error instanceof ScimError ? error.scimType : undefined;
    const body = { schemas: [`${MESSAGES}:Error`], status: String(statusCode), scimType, detail };
    return reply.code(statusCode).type(MEDIA_TYPE).send(body);
  });

  scim.get<Search>('/Users', async ({ query }) => listOf(matching(accounts, query.filter), query));
  scim.post('/Users', async ({ body }, reply) =>
    reply.code(201).send(resourceOf(accounts.create(objectIn(body)))),
  );
  scim.get<OfOne>('/Users/:id', async ({ params }) => resourceOf(accounts.require(params.id)));
  scim.patch<OfOne>('/Users/:id', async ({ params, body }) =>
    resourceOf(accounts.update(params.id, changesIn(body))),
  );
  scim.delete<OfOne>('/Users/:id', async ({ params }, reply) => {
    accounts.delete(params.id);
    return reply.code(204).send();
  });
}
