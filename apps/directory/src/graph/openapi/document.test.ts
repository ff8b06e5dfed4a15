import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { Validator } from '@seriousme/openapi-schema-validator';
import formats from 'ajv-formats';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { beforeAll, expect, it } from 'vitest';
import { readSettings, startServer } from '#platform';
import { ROLE_MODULES } from '../../../../server/src/index.js';
import { GRAPH_API } from '../../directory.module.js';

/** The document of a server, and the routes that Fastify was given in it. */
async function serve(flags: object = {}) {
  const dataDir = mkdtempSync(path.join(tmpdir(), 'tenantry-openapi-'));
  const given = { dataDir, url: 'http://localhost:0', logLevel: 'silent', ...flags };
  const server = await startServer(readSettings(given, {}), ROLE_MODULES);
  try {
    const document = (await (await fetch(`${server.url}/openapi.json`)).json()) as any;
    return { document, served: server.runtime.routes.routes };
  } finally {
    await server.close();
    rmSync(dataDir, { recursive: true });
  }
}

function operationsOf(document: any): [name: string, operation: any][] {
  return Object.entries<any>(document.paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([verb, each]): [string, any] => [
      `${verb.toUpperCase()} ${path}`,
      each,
    ]),
  );
}

const namesIn = (document: any) => operationsOf(document).map(([name]) => name);

let whole: Awaited<ReturnType<typeof serve>>;
beforeAll(async () => void (whole = await serve()));

it('is valid OpenAPI 3.1', async () => {
  const validator = new Validator();
  expect(await validator.validate(structuredClone(whole.document))).toEqual({ valid: true });
  expect(validator.version).toBe('3.1');
});

it('keeps the rules of OpenAPI that its schema cannot express', () => {
  const { components } = whole.document;
  const ajv = new Ajv2020({ allowUnionTypes: true, keywords: ['components'] });
  formats.default(ajv);
  const operations = operationsOf(whole.document);
  const schemas = [];
  for (const [name, { parameters = [], security, requestBody, responses }] of operations) {
    const keys = parameters.filter((each: any) => each.in === 'path').map((key: any) => key.name);
    expect(keys, name).toEqual(name.match(/(?<=\{)\w+/g) ?? []);
    const schemes = Object.keys(Object.assign({}, ...security));
    expect(Object.keys(components.securitySchemes)).toEqual(expect.arrayContaining(schemes));
    const media = [requestBody, ...Object.values(responses)].map((part) => part?.content ?? {});
    schemas.push(...media.flatMap(Object.values).map(({ schema }) => schema));
  }
  ajv.compile({ components, allOf: schemas });
  const ids = operations.map(([, { operationId }]) => operationId);
  expect(ids.filter((id, index) => ids.indexOf(id) !== index)).toEqual([]);
});

it('has every route that can succeed, and no other', () => {
  const served = [
    // Graph's own table spells out the first two, and the third only refuses.
    ...whole.served.filter(({ path }) => !['/v1.0/*', '/beta/*', '/scim/v2/*'].includes(path)),
    ...GRAPH_API.routes
      .filter(({ isUnlisted }) => !isUnlisted)
      .map(({ method, path }) => ({ method, path: `/v1.0/${path}` })),
    { method: 'POST', path: '/v1.0/$batch' },
  ].map(({ method, path }) => `${method} ${path}`);
  const withoutKeys = (names: string[]) =>
    names.map((name) => name.replace(/:\w+|\{\w+\}|\*/g, '_')).sort();
  expect(withoutKeys(namesIn(whole.document))).toEqual(withoutKeys(served));
});

it("gives a directory that runs alone the other roles' routes too, at their origins", async () => {
  const origins = { stsUrl: 'https://sts.test', loginUrl: 'https://login.test' };
  const { document, served } = await serve({ role: 'directory', ...origins });
  expect(served.filter(({ path }) => path.includes('wsfed'))).toEqual([]);
  expect(namesIn(document).sort()).toEqual(namesIn(whole.document).sort());
  expect(document.paths['/{tenant}/wsfed'].get.servers).toEqual([{ url: origins.stsUrl }]);
  expect(document.paths['/login/wsfed'].get.servers).toEqual([{ url: origins.loginUrl }]);
});

it("gives a route's permissions, with those that include them", () => {
  expect(whole.document.paths['/v1.0/users'].get.security).toEqual([
    { accessToken: ['User.Read.All'] },
    { accessToken: ['Directory.Read.All'] },
    { accessToken: ['Directory.ReadWrite.All'] },
    { accessToken: ['User.ReadWrite.All'] },
    { operatorToken: [], tenantHeader: [] },
  ]);
});
