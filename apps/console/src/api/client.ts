import type { ErrorResponse, LogStatusResponse } from '#schema';
import { inScreenWords } from './screen-words.js';
import { setServerTime } from './server-clock.js';
import { watchRead } from './slow-reads.js';

export type Method = 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';

export class RequestFailure extends Error {
  override readonly name = 'RequestFailure';

  constructor(
    /** The status is 0 if the server did not answer. */
    readonly status: number,
    message: string,
    readonly requestId?: string,
  ) {
    super(message);
  }
}

export interface RequestOptions {
  readonly tenant?: string;
  readonly body?: unknown;
  readonly headers?: Readonly<Record<string, string>>;
  readonly signal?: AbortSignal;
}

/** What any response may have: an error, or the server's time. */
type Envelope = Partial<ErrorResponse & Pick<LogStatusResponse, 'now'>>;

const READ_TIMEOUT_MS = 30_000;

/** A proxy answers with these when it has lost touch with the server. */
const GATEWAY_STATUSES = [502, 504];

function unanswered(method: Method, status: number): RequestFailure {
  const message =
    method === 'GET'
      ? 'The server did not answer. Check that it is running.'
      : 'The server did not answer, so this may or may not have been done. Look before you try again.';
  return new RequestFailure(status, message);
}

function contentTypeOf(body: unknown): string {
  return body instanceof Blob ? 'application/octet-stream' : 'application/json';
}

/** A path that starts with a slash is taken as it is, and any other is under `/v1.0`. */
export async function exchange<Result>(
  method: Method,
  path: string,
  { tenant, body, headers, signal }: RequestOptions,
): Promise<{ readonly result: Result; readonly headers: Headers }> {
  const fail = (error: Error): never => {
    throw unanswered(method, error.name === 'TimeoutError' ? 504 : 0);
  };
  const response = await fetch(path.startsWith('/') ? path : `/v1.0/${path}`, {
    method,
    signal,
    headers: {
      'tenantry-console': '1',
      ...(tenant && { 'tenantry-tenant': encodeURIComponent(tenant) }),
      ...(body !== undefined && { 'content-type': contentTypeOf(body) }),
      ...headers,
    },
    body: body instanceof Blob ? body : JSON.stringify(body),
  }).catch(fail);
  const { ok, status } = response;
  if (GATEWAY_STATUSES.includes(status)) throw unanswered(method, status);
  const isJson = status !== 204 && response.headers.get('content-type')?.includes('json');
  const answer = (isJson ? await response.json().catch(fail) : undefined) as Envelope | undefined;
  if (!ok) {
    const message = answer?.error?.message ?? `The server answered with ${status}.`;
    const requestId = response.headers.get('request-id') ?? undefined;
    throw new RequestFailure(status, inScreenWords(message), requestId);
  }
  if (answer?.now) setServerTime(answer.now);
  const isFile = /^(image\/|application\/gzip)/.test(response.headers.get('content-type') ?? '');
  const result = isFile ? await response.blob().catch(fail) : answer;
  return { result: result as Result, headers: response.headers };
}

/** For a request that changes nothing in the directory. Changes are sent by `Writes`. */
export async function request<Result>(
  method: Method,
  path: string,
  options: RequestOptions = {},
): Promise<Result> {
  if (method !== 'GET') return (await exchange<Result>(method, path, options)).result;
  const signal = AbortSignal.any(
    [AbortSignal.timeout(READ_TIMEOUT_MS), options.signal ?? []].flat(),
  );
  const isLost = (error: unknown): boolean =>
    !options.signal?.aborted && [0, ...GATEWAY_STATUSES].includes((error as RequestFailure).status);
  return (await watchRead(exchange<Result>(method, path, { ...options, signal }), isLost)).result;
}

export function withQuery(path: string, options: Record<string, string | undefined>): string {
  const given = Object.entries(options).flatMap(([name, value]) =>
    value ? `${name}=${encodeURIComponent(value.toWellFormed())}` : [],
  );
  return given.length === 0 ? path : `${path}${path.includes('?') ? '&' : '?'}${given.join('&')}`;
}
