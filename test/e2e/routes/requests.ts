import { read, type Answer } from '../../support/http.js';
import type { Operation } from './document.js';

export interface Request {
  /** The path's parameters, as they stand in the URL. */
  keys: Record<string, string>;
  /** Already percent-encoded. */
  query?: string;
  headers?: Record<string, string>;
  /** JSON, or the fields of a form. A string or a buffer is sent as it is. */
  body?: any;
}

const PATIENCE_MS = 45_000;

export const bearer = (token: string) => ({ authorization: `Bearer ${token}` });

export async function send(operation: Operation, request: Request, headers = {}): Promise<Answer> {
  const { origin, method, form } = operation;
  const { keys, query, body } = request;
  const path = operation.path.replace(/\{(\w+)\}/g, (_all, name) => keys[name]!);
  const type = form ? 'application/x-www-form-urlencoded' : 'application/json';
  const encode = form ? (fields: any) => String(new URLSearchParams(fields)) : JSON.stringify;
  const response = await fetch(`${origin}${path}${query ? `?${query}` : ''}`, {
    method,
    headers: { 'content-type': type, ...headers, ...request.headers },
    body:
      body === undefined || typeof body === 'string' || Buffer.isBuffer(body) ? body : encode(body),
    redirect: 'manual',
    signal: AbortSignal.timeout(PATIENCE_MS),
  });
  return read(response);
}
