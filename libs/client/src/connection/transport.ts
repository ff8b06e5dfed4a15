import http from 'node:http';
import https from 'node:https';
import { buffer, text } from 'node:stream/consumers';
import { createSecureContext } from 'node:tls';
import { Failure } from '#terminal';

/** Longer than any `Prefer: wait`, and than verifying a large tenant. */
const SILENCE_MS = 300_000;

export type RequestHeaders = Readonly<Record<string, string>>;

export interface Answer<Body = unknown> {
  readonly status: number;
  readonly headers: http.IncomingHttpHeaders;
  /** Undefined unless the answer is JSON, or an image, which is a Buffer. */
  readonly body: Body;
}

/** No answer came. A write may have been stored all the same. */
export class UnreachableError extends Failure {
  override readonly name = 'UnreachableError';
}

export function isUntrusted(error: unknown): boolean {
  return /CERT|SIGNATURE/.test((error as NodeJS.ErrnoException | undefined)?.code ?? '');
}

function explain(origin: string, error: NodeJS.ErrnoException): string {
  const { code = '', message } = error;
  if (code === 'ECONNREFUSED') return `Nothing is listening at ${origin}. Is the server running?`;
  if (isUntrusted(error)) {
    return `The certificate of ${origin} is not trusted (${message}). Name its authority with --ca.`;
  }
  if (code === 'EPROTO') return `${origin} does not speak TLS. Is it an http:// address?`;
  return `No answer from ${origin} (${message || code}).`;
}

function parsed(content: string): unknown {
  try {
    return JSON.parse(content);
  } catch {
    return undefined;
  }
}

/** HTTP with its own trusted authorities, which `fetch` cannot be given. It follows no redirect. */
export class Transport {
  // Idle sockets close well before a server or proxy would close them under a request.
  private readonly reuse = { keepAlive: true, timeout: 4_000 };
  private readonly plain = new http.Agent(this.reuse);
  private secure: https.Agent | undefined;

  /**
   * Without `authorities`, Node's own are trusted. `pinned` says that they vouch for one server and
   * no other, which may then be reached by any name.
   */
  constructor(
    private readonly authorities: () => string[] | undefined,
    private readonly trust: { readonly pinned?: boolean } = {},
  ) {}

  async send(
    method: string,
    url: URL,
    headers: RequestHeaders,
    body?: string | Buffer,
  ): Promise<Answer> {
    const [client, agent] = url.protocol === 'https:' ? [https, this.tls()] : [http, this.plain];
    try {
      const response = await new Promise<http.IncomingMessage>((resolve, reject) => {
        const length = body === undefined ? {} : { 'content-length': Buffer.byteLength(body) };
        const options = { method, agent, headers: { ...headers, ...length } };
        const request = client.request(url, options, resolve);
        request.setTimeout(SILENCE_MS, () => request.destroy(new Error('timed out')));
        request.on('error', reject).end(body);
      });
      const { statusCode: status = 0 } = response;
      const isImage = response.headers['content-type']?.startsWith('image/');
      const content = isImage ? await buffer(response) : parsed(await text(response));
      return { status, headers: response.headers, body: content };
    } catch (error) {
      throw new UnreachableError(explain(url.origin, error as NodeJS.ErrnoException));
    }
  }

  /** Ends the connections that are kept open for later requests. */
  close(): void {
    this.plain.destroy();
    this.secure?.destroy();
  }

  private tls(): https.Agent {
    const { pinned = false } = this.trust;
    return (this.secure ??= new https.Agent({
      ...this.reuse,
      ...(pinned && { checkServerIdentity: () => undefined }),
      secureContext: createSecureContext({
        ca: this.authorities(),
        allowPartialTrustChain: pinned,
      }),
    }));
  }
}
