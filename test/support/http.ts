export interface Answer {
  status: number;
  headers: Headers;
  text: string;
  /** The parsed JSON, if the answer was JSON. */
  body: any;
}

export async function read(response: Response): Promise<Answer> {
  const text = await response.text();
  const isJson = response.headers.get('content-type')?.includes('json') && text !== '';
  const body = isJson ? JSON.parse(text) : undefined;
  return { status: response.status, headers: response.headers, text, body };
}

export async function postForm(url: string, fields: Record<string, string>): Promise<Answer> {
  return read(await fetch(url, { method: 'POST', body: new URLSearchParams(fields) }));
}

type HeaderValues = Record<string, string>;

/** Makes a write return only once SYNC has applied it. */
export const APPLIED = { prefer: 'wait=30' };

/** A JSON API over real HTTP. `send` returns any answer; the other methods insist on success. */
export class Api {
  constructor(
    readonly base: string,
    readonly headers: HeaderValues = {},
  ) {}

  with(headers: HeaderValues): Api {
    return new Api(this.base, { ...this.headers, ...headers });
  }

  async send(method: string, path: string, body?: unknown): Promise<Answer> {
    const response = await fetch(path.startsWith('http') ? path : this.base + path, {
      method,
      headers: { 'content-type': 'application/json', ...this.headers },
      body: body === undefined ? undefined : JSON.stringify(body),
    });
    return read(response);
  }

  get = (path: string) => this.succeed('GET', path);
  post = (path: string, body?: unknown) => this.succeed('POST', path, body);
  put = (path: string, body?: unknown) => this.succeed('PUT', path, body);
  patch = (path: string, body: unknown) => this.succeed('PATCH', path, body);
  delete = (path: string) => this.succeed('DELETE', path);

  /** Every item of a collection, through all of its pages. */
  async list(path: string): Promise<any[]> {
    const items = [];
    for (let next: string | undefined = path; next;) {
      const page = await this.get(next);
      items.push(...page.value);
      next = page['@odata.nextLink'];
    }
    return items;
  }

  private async succeed(method: string, path: string, body?: unknown): Promise<any> {
    const answer = await this.send(method, path, body);
    if (answer.status >= 300) throw new Error(`${method} ${path}: ${answer.status} ${answer.text}`);
    if (this.headers.prefer && answer.headers.get('tenantry-sync') === 'pending') {
      throw new Error(`${method} ${path} was not applied in time.`);
    }
    return answer.body;
  }
}
