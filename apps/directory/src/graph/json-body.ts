import type { FastifyRequest } from 'fastify';
import { ApiError, BODY_LIMIT, inflated } from '#platform';

const DEEPEST = 32;
const [QUOTE, BACKSLASH] = [0x22, 0x5c];

function unreadable(cause: string): ApiError {
  return new ApiError(400, 'BadRequest', `Unable to read JSON request payload: ${cause}.`);
}

/** Refuses deep nesting before the text is parsed, so that a megabyte of brackets costs little. */
function checkNesting(text: string): void {
  let depth = 0;
  let inString = false;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === QUOTE) inString = !inString;
    else if (inString) at += Number(code === BACKSLASH);
    else if (code === 0x5d || code === 0x7d) depth--;
    else if ((code === 0x5b || code === 0x7b) && ++depth > DEEPEST) {
      throw unreadable(`its nesting is deeper than the limit of ${DEEPEST}`);
    }
  }
}

/**
 * A byte-order mark decides the encoding, and failing that the declared charset does. Windows tools
 * send UTF-16 as well as UTF-8.
 */
function decode(bytes: Buffer, contentType: string): string {
  const marks = { efbb: 'utf-8', fffe: 'utf-16le', feff: 'utf-16be' } as Record<string, string>;
  const declared = /charset="?([\w-]+)/i.exec(contentType)?.[1];
  const encoding = marks[bytes.toString('hex', 0, 2)] ?? declared ?? 'utf-8';
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw unreadable(
      `it is not valid ${encoding}; send UTF-8, or name the charset in Content-Type`,
    );
  }
}

export function parseJson(bytes: Buffer, contentType = ''): unknown {
  const text = decode(bytes, contentType);
  checkNesting(text);
  try {
    return JSON.parse(text);
  } catch (error) {
    // The parser's message may quote the body, and the body may hold a password.
    const position = /position \d+/.exec((error as Error).message)?.[0];
    throw unreadable(`it is not valid JSON${position ? ` at ${position}` : ''}`);
  }
}

/** Parses the request's body, or returns undefined if it has none. */
export function jsonBody(request: FastifyRequest, limit = BODY_LIMIT): unknown {
  const { body } = request;
  const isEmpty = Buffer.isBuffer(body) ? body.length === 0 : Object.keys(body ?? {}).length === 0;
  if (isEmpty) return undefined;
  const contentType = request.headers['content-type'] ?? '';
  if (!Buffer.isBuffer(body) || !/^application\/json\s*(;|$)/i.test(contentType)) {
    throw new ApiError(
      415,
      'UnsupportedMediaType',
      'Send the body with Content-Type: application/json.',
    );
  }
  const bytes = inflated(request, body, limit);
  return bytes.length > 0 ? parseJson(bytes, contentType) : undefined;
}

/** The request's body as it was sent, but inflated. Its declared type is not believed. */
export function bodyAsBytes(request: FastifyRequest): Buffer {
  const { body = Buffer.alloc(0) } = request;
  if (Buffer.isBuffer(body)) return inflated(request, body, BODY_LIMIT);
  const advice = 'Send the bytes themselves and not a form, such as with Content-Type: image/png.';
  throw new ApiError(415, 'UnsupportedMediaType', advice);
}
