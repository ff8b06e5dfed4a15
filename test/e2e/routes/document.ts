import { Ajv2020 } from 'ajv/dist/2020.js';
import formats from 'ajv-formats';
import type { Deployment } from '../../support/deployment.js';
import { Api, type Answer } from '../../support/http.js';

/** One method on one path of the served OpenAPI document. */
export interface Operation {
  /** Such as `GET /v1.0/users/{id}`. */
  name: string;
  method: string;
  path: string;
  origin: string;
  access: string;
  /** Any one of these lets an access token in. */
  permissions: string[];
  query: string[];
  body?: any;
  form?: string[];
  takesImage: boolean;
  /** How an answer departs from the document. An undocumented property counts. */
  departures(answer: Answer): string[];
}

function closed(_key: string, value: any) {
  if (!value?.properties || !value.type) return value;
  return {
    ...value,
    patternProperties: { '@|^deletedDateTime$': {} },
    additionalProperties: false,
  };
}

/** Reads first, and deletions last and innermost first, so that each finds its object still there. */
function rank({ method, path }: Pick<Operation, 'method' | 'path'>) {
  if (method === 'GET') return 0;
  // The operator's resume needs the job that Graph's deletions remove.
  if (/delivery.*resume$/.test(path)) return 1;
  const phase = (path.startsWith('/ops/') ? 300 : 100) + (method === 'DELETE' ? 100 : 0);
  if (method === 'DELETE') return phase - path.split('/').length;
  return phase + Number(path.endsWith('/promote'));
}

export async function readOperations({ urls }: Deployment): Promise<Operation[]> {
  const { text } = await new Api(urls.directory).send('GET', '/openapi.json');
  const document = JSON.parse(text);
  const strict = JSON.parse(text, closed);
  const ajv = new Ajv2020({ strict: false, inlineRefs: false });
  formats.default(ajv);
  ajv.addSchema({ components: strict.components }, 'document');
  const validators = new Map<string, any>();

  function departures(responses: any, { status, headers, body, text }: Answer): string[] {
    let response = responses[status] ?? responses[`${String(status)[0]}XX`];
    if (status >= 400) response = strict.components.responses[responses.default.$ref.split('/')[3]];
    if (!response) return [`status ${status} is not documented`];
    if (text === '') return [];
    const type = headers.get('content-type')?.split(';')[0] ?? '';
    const ranges = [type, type.replace(/\/.*/, '/*'), '*/*'];
    const media = ranges.map((range) => response.content?.[range]).find(Boolean);
    if (!media) return [`${status} with ${type} is not documented`];
    if (body === undefined) return [];
    const schema = JSON.stringify(media.schema).replaceAll('"#/', '"document#/');
    if (!validators.has(schema)) validators.set(schema, ajv.compile(JSON.parse(schema)));
    const validate = validators.get(schema);
    if (validate(body)) return [];
    return validate.errors.map(
      (e: any) => `${e.instancePath} ${e.message} ${JSON.stringify(e.params)}`,
    );
  }

  const operations = Object.entries<any>(document.paths).flatMap(([path, methods]) =>
    Object.entries<any>(methods).map(([verb, operation]): Operation => {
      const content = operation.requestBody?.content ?? {};
      const form = content['application/x-www-form-urlencoded']?.schema.properties;
      const parameters: any[] = operation.parameters ?? [];
      return {
        name: `${verb.toUpperCase()} ${path}`,
        method: verb.toUpperCase(),
        path,
        origin: (operation.servers ?? document.servers)[0].url,
        access: operation['x-access'],
        permissions: operation.security.flatMap((way: any) => way.accessToken ?? []),
        query: parameters.filter((each) => each.in === 'query').map(({ name }) => name),
        body: content['application/json']?.schema,
        form: form && Object.keys(form),
        takesImage: 'image/png' in content,
        departures: (answer) => departures(strict.paths[path][verb].responses, answer),
      };
    }),
  );
  return operations.sort((a, b) => rank(a) - rank(b));
}
