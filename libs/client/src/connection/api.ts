import { setTimeout as sleep } from 'node:timers/promises';
import type { Collection } from '#schema';
import { Failure, printable } from '#terminal';
import type { Credentials } from './credentials.js';
import type { Answer, RequestHeaders, Transport } from './transport.js';

const THROTTLED_ATTEMPTS = 60;
const UNAVAILABLE_ATTEMPTS = 4;
const LONGEST_PAUSE_S = 60;

/** The server's refusal, with Graph's code and message. */
export class RequestError extends Failure {
  override readonly name = 'RequestError';

  constructor(
    readonly status: number,
    readonly code: string,
    message: string,
  ) {
    super(message);
  }
}

/** A path whose every inserted value stays within one segment: route`/users/${name}`. */
export function route(parts: TemplateStringsArray, ...values: string[]): string {
  const segments = values.map((value) => {
    // URLs resolve these, so `group delete ..` would be sent to another route.
    if (/^\.{0,2}$/.test(value)) throw new Failure(`"${value}" is not a name or an id.`);
    return encodeURIComponent(value.toWellFormed());
  });
  return String.raw(parts, ...segments);
}

/** `?name=value&…` of the options that are given, or nothing. */
export function query(options: Readonly<Record<string, string | number | undefined>>): string {
  const given = Object.entries(options).flatMap(([name, value]) =>
    value === undefined ? [] : [`${name}=${encodeURIComponent(String(value).toWellFormed())}`],
  );
  return given.length > 0 ? `?${given.join('&')}` : '';
}

/** A string as `$filter` spells it. */
export function literal(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}

/** A 503 to a write is not retried, since the write may have been stored. */
function attemptsFor(method: string, status: number): number {
  if (status === 429) return THROTTLED_ATTEMPTS;
  return status === 503 && method === 'GET' ? UNAVAILABLE_ATTEMPTS : 1;
}

function wantsAdvancedQuery(error: unknown): boolean {
  const isQuery = error instanceof RequestError && error.code === 'Request_UnsupportedQuery';
  return isQuery && /ConsistencyLevel: ?eventual/.test(error.message);
}

/** The directory API or the operator API. Every method throws a `RequestError` on a refusal. */
export class Api {
  constructor(
    private readonly transport: Pick<Transport, 'send'>,
    private readonly credentials: Credentials,
    readonly base: string,
    private readonly headers: RequestHeaders = {},
  ) {}

  with(headers: RequestHeaders): Api {
    return new Api(this.transport, this.credentials, this.base, { ...this.headers, ...headers });
  }

  send<Body>(method: string, path: string, body?: unknown): Promise<Answer<Body>> {
    return this.request(method, new URL(this.base + path), body);
  }

  async get<Body>(path: string): Promise<Body> {
    return (await this.send<Body>('GET', path)).body;
  }

  /** Like `get`, but undefined if there is no such thing. */
  async find<Body>(path: string): Promise<Body | undefined> {
    try {
      return await this.get<Body>(path);
    } catch (error) {
      if (error instanceof RequestError && error.status === 404) return undefined;
      throw error;
    }
  }

  async post<Body>(path: string, body: unknown = {}): Promise<Body> {
    return (await this.send<Body>('POST', path, body)).body;
  }

  async put<Body>(path: string, body: unknown): Promise<Body> {
    return (await this.send<Body>('PUT', path, body)).body;
  }

  async patch<Body>(path: string, body: unknown): Promise<Body> {
    return (await this.send<Body>('PATCH', path, body)).body;
  }

  async delete(path: string): Promise<void> {
    await this.send('DELETE', path);
  }

  /** Every item of a collection, a page at a time. */
  async *items<Item>(path: string): AsyncGenerator<Item> {
    for (let url = new URL(this.base + path); ;) {
      const { body } = await this.request<Collection<Item>>('GET', url);
      yield* body.value;
      if (!body['@odata.nextLink']) return;
      // Only the link's path and query are used, so the token goes to no other server.
      const { pathname, search } = new URL(body['@odata.nextLink'], url);
      url = new URL(url.origin + pathname + search);
    }
  }

  async list<Item>(path: string, limit = Infinity): Promise<Item[]> {
    const items: Item[] = [];
    try {
      for await (const item of this.items<Item>(path)) if (items.push(item) >= limit) break;
    } catch (error) {
      // Counting is costly, so it is asked for only where a strict simulation insists on it.
      if (!wantsAdvancedQuery(error) || this.headers.consistencylevel) throw error;
      return this.with({ consistencylevel: 'eventual' }).list(`${path}&$count=true`, limit);
    }
    return items;
  }

  private async request<Body>(method: string, url: URL, body?: unknown): Promise<Answer<Body>> {
    const isBytes = Buffer.isBuffer(body);
    const content = isBytes || body === undefined ? body : JSON.stringify(body);
    const type = isBytes ? 'application/octet-stream' : 'application/json';
    for (let attempt = 1; ; attempt++) {
      const headers = {
        ...this.headers,
        ...(content && { 'content-type': type }),
        authorization: `Bearer ${await this.credentials.token()}`,
      };
      const answer = await this.transport.send(method, url, headers, content);
      const understood = answer.body !== undefined || answer.status === 204;
      if (answer.status < 300 && understood) return answer as Answer<Body>;
      if (attempt >= attemptsFor(method, answer.status)) throw this.refusal(url, answer);
      await sleep(Math.min(Number(answer.headers['retry-after']) || 1, LONGEST_PAUSE_S) * 1000);
    }
  }

  private refusal(url: URL, { status, body }: Answer): Failure {
    const { error } = (body ?? {}) as { error?: { code?: string; message?: string } };
    if (!error?.message || error.code === 'NotFound') {
      return new Failure(
        `${url.origin} answered ${status} for ${url.pathname}. Is it the address of a Tenantry directory?`,
      );
    }
    const named = this.headers['tenantry-tenant'];
    const tenant = decodeURIComponent(named ?? /\/tenants\/([^/]+)/.exec(url.pathname)?.[1] ?? '');
    if (status === 404 && tenant && error.message.includes(`'${tenant}'`)) {
      const missing = `There is no tenant "${printable(tenant)}". See \`tenantry tenant list\`.`;
      // Within a tenant, a 404 would pass for the object that was asked for being absent.
      return named ? new Failure(missing) : new RequestError(status, error.code ?? '', missing);
    }
    const message = status === 401 ? `${this.credentials.advice} ${error.message}` : error.message;
    return new RequestError(status, error.code ?? '', printable(message));
  }
}
