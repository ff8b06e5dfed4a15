import { createRequire } from 'node:module';
import type { Settings } from '#platform';
import {
  ErrorResponse,
  OAuthErrorResponse,
  schema,
  SCIM_MEDIA_TYPE,
  ScimErrorResponse,
} from '#schema';
import type { GraphApi } from '../graph-api.js';
import { endpointOperations } from './endpoint-operations.js';
import { graphOperations } from './graph-operations.js';
import { content, type Operation } from './operation.js';
import { resourceSchemas } from './resource-schemas.js';
import type { RoleRoute } from './role-routes.js';

const INTRODUCTION = `The directory is under \`/v1.0\`, in Microsoft Graph's shapes. Call it with an access token
from \`/{tenant}/oauth2/v2.0/token\`, or with the operator token and the \`Tenantry-Tenant\` header.
Paths ignore letter case, and an \`{id}\` may also be written as in \`users('…')\` or
\`servicePrincipals(appId='…')\`. With a signed-in user's token, \`/v1.0/me\` stands for
\`/v1.0/users/{id}\` in every path. \`/beta\` is another name for \`/v1.0\`.`;

/** Any other tag is the name of a Graph collection. */
const TAGS: Readonly<Record<string, string>> = {
  directory: 'Deleted items',
  tenantry: "Tenantry's additions to Graph",
  operator: 'Tenants, SYNC and signing keys',
  scim: 'Users and groups by SCIM 2.0',
  sts: 'Tokens and metadata',
  login: 'The pages at which users sign in',
  console: 'The web console',
  server: 'Health, metrics and this document',
};

function bearer(description: string): object {
  return { type: 'http', scheme: 'bearer', description };
}

function components(api: GraphApi): object {
  const json = 'application/json';
  return {
    schemas: resourceSchemas(api.resources),
    securitySchemes: {
      accessToken: bearer(
        "An access token from the STS, with Graph's permissions as its roles or its scopes.",
      ),
      operatorToken: bearer('The operator token.'),
      tenantHeader: {
        type: 'apiKey',
        in: 'header',
        name: 'Tenantry-Tenant',
        description: 'With the operator token: the id or a domain of the tenant to act in.',
      },
      scimToken: bearer('A SCIM token.'),
      metricsToken: bearer('The metrics token.'),
      loginToken: bearer("A JWT signed with login's key."),
    },
    parameters: {
      asOf: {
        name: 'Tenantry-As-Of',
        in: 'header',
        description:
          'A log position or an ISO time. The answer is as it was then. It needs `AuditLog.Read.All` too.',
        schema: schema.string,
      },
      prefer: {
        name: 'Prefer',
        in: 'header',
        description: '`wait=N` returns once SYNC has applied the write, or after N seconds.',
        schema: schema.string,
      },
    },
    headers: {
      position: { description: "The write's position in the log.", schema: schema.integer },
      sync: { description: 'With `Prefer: wait`.', schema: schema.choice('applied', 'pending') },
    },
    responses: {
      graphError: { description: 'Refused or failed.', ...content(json, ErrorResponse) },
      oauthError: {
        description: "OAuth's error, or Graph's for a request that got no further than the server.",
        ...content(json, { anyOf: [OAuthErrorResponse, ErrorResponse] }),
      },
      scimError: {
        description: "SCIM's error, or Graph's for a request that got no further than the server.",
        content: {
          [SCIM_MEDIA_TYPE]: { schema: ScimErrorResponse },
          [json]: { schema: ErrorResponse },
        },
      },
      errorPage: {
        description: 'An error page, or JSON for a request that got no further than the server.',
        content: { 'text/html': { schema: schema.string }, [json]: { schema: ErrorResponse } },
      },
    },
  };
}

/** `GET /v1.0/users/{id}/memberOf` is `getUsersByIdMemberOf`. */
function operationIdOf({ method, path }: Operation): string {
  const words = path.replace(/^\/v1\.0|microsoft\.graph\./g, '').replaceAll('{', 'by/');
  const capitalised = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1);
  return method.toLowerCase() + words.split(/\W+/).map(capitalised).join('');
}

function pathsOf(operations: readonly Operation[]): object {
  const paths: Record<string, Record<string, object>> = {};
  for (const operation of operations.toSorted((a, b) => (a.path < b.path ? -1 : 1))) {
    const { method, path, server, tag, details } = operation;
    (paths[path] ??= {})[method.toLowerCase()] = {
      operationId: operationIdOf(operation),
      tags: [tag],
      servers: server && [{ url: server }],
      ...details,
    };
  }
  return paths;
}

export function openApiDocument(
  api: GraphApi,
  routes: readonly RoleRoute[],
  settings: Settings,
): object {
  const { version } = createRequire(import.meta.url)('tenantry/package.json') as {
    version: string;
  };
  const operations = [...graphOperations(api), ...endpointOperations(routes, settings)];
  const tags = new Set(operations.map(({ tag }) => tag));
  return {
    openapi: '3.1.0',
    info: { title: 'Tenantry', version, description: INTRODUCTION },
    servers: [{ url: settings.directoryUrl }],
    tags: [...tags].map((name) => ({ name, description: TAGS[name] })),
    paths: pathsOf(operations),
    components: components(api),
  };
}
