import http, { type IncomingHttpHeaders, type IncomingMessage } from 'node:http';
import https from 'node:https';
import { isIP, type LookupFunction } from 'node:net';
import { cannotCall } from './errors.js';

export interface OutboundRequest {
  readonly method?: 'GET' | 'POST' | 'PATCH' | 'DELETE';
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: string;
  /** For the whole call, with its wait for a turn. Default: 10 seconds. */
  readonly timeoutMs?: number;
  /** The largest body to accept. Default: 1 MiB. */
  readonly mostBytes?: number;
  /** A larger body is then left out, and is no error. */
  readonly mayDropBody?: boolean;
  /** Breaks the call off, and closes its connection. */
  readonly signal?: AbortSignal;
}

export interface OutboundResponse {
  /** Any status is an answer, a redirect included. */
  readonly status: number;
  readonly headers: IncomingHttpHeaders;
  /** It is not decompressed. */
  readonly body: Buffer;
}

export interface Destination {
  readonly url: URL;
  /** They have been checked, and the socket connects to no other. */
  readonly addresses: readonly [string, ...string[]];
  readonly ca: string | undefined;
}

const DEFAULT_MOST_BYTES = 2 ** 20;

function pinnedTo(addresses: Destination['addresses']): LookupFunction {
  const all = addresses.map((address) => ({ address, family: isIP(address) }));
  // A socket that fails within its own lookup would do so before anything listens for errors.
  return (_name, options, answer) =>
    setImmediate(() =>
      options.all ? answer(null, all) : answer(null, addresses[0], isIP(addresses[0])),
    );
}

function send(
  { url, addresses, ca }: Destination,
  { method = 'GET', headers, body }: OutboundRequest,
  signal: AbortSignal,
): Promise<IncomingMessage> {
  const client = url.protocol === 'https:' ? https : http;
  // Unlike the global agent, a new one knows of no proxy and has no connection to reuse.
  const agent = new client.Agent();
  const options = { method, headers, signal, agent, ca, rejectUnauthorized: true };
  return new Promise((resolve, reject) => {
    client
      .request(url, { ...options, lookup: pinnedTo(addresses) }, resolve)
      .on('error', reject)
      // An answer that switches protocols ends with neither a response nor an error.
      .on('close', () => reject(cannotCall(url, 'unreachable', 'it gave no answer')))
      .end(body);
  });
}

/** Makes one request on a connection of its own. */
export async function exchange(
  destination: Destination,
  request: OutboundRequest,
  signal: AbortSignal,
): Promise<OutboundResponse> {
  const { mostBytes = DEFAULT_MOST_BYTES } = request;
  const response = await send(destination, request, signal);
  const { statusCode: status = 0, headers } = response;
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of response as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > mostBytes) {
      if (request.mayDropBody) return { status, headers, body: Buffer.alloc(0) };
      throw cannotCall(destination.url, 'too-large', `its answer is over ${mostBytes} bytes`);
    }
    chunks.push(chunk);
  }
  return { status, headers, body: Buffer.concat(chunks) };
}
