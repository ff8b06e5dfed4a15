import { STATUS_CODES } from 'node:http';
import { HttpException } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { OverloadedError } from '#domain';
import type { ErrorResponse } from '#schema';
import { StoreUnavailableError } from '#storage';

/** A refusal whose message is fit for the caller to read. */
export class ApiError extends Error {
  override readonly name = 'ApiError';

  constructor(
    readonly status: number,
    readonly code: string,
    message: string,
    readonly headers: Readonly<Record<string, string>> = {},
    readonly details?: ErrorResponse['error']['details'],
  ) {
    super(message);
  }
}

export function unavailable(message: string): ApiError {
  return new ApiError(503, 'ServiceUnavailable', message, { 'retry-after': '1' });
}

export function unauthenticated(message: string): ApiError {
  return new ApiError(401, 'InvalidAuthenticationToken', message, { 'www-authenticate': 'Bearer' });
}

export function tooLarge(limitBytes: number): ApiError {
  const message = `The request body is larger than the limit of ${limitBytes / 2 ** 20} MiB.`;
  return new ApiError(413, 'Request_EntityTooLarge', message);
}

function frameworkStatus(error: unknown): number | undefined {
  if (error instanceof HttpException) return error.getStatus();
  return (error as { statusCode?: number } | undefined)?.statusCode;
}

/** What to tell the caller about any error. Status 500 means a fault of ours: log the original. */
export function toApiError(error: unknown, request?: FastifyRequest): ApiError {
  if (error instanceof ApiError) return error;
  if (error instanceof OverloadedError) return unavailable(error.message);
  if (error instanceof StoreUnavailableError) {
    return unavailable('The store is unavailable. If this was a write, it may have been stored.');
  }
  const status = frameworkStatus(error) ?? 500;
  if (status === 413 && request) return tooLarge(request.routeOptions.bodyLimit);
  // The framework's own message would repeat the query string.
  if (status === 404) return new ApiError(404, 'NotFound', 'There is no such route.');
  if (status >= 400 && status < 500) {
    const code = (STATUS_CODES[status] ?? 'Bad Request').replaceAll(' ', '');
    return new ApiError(status, code, (error as Error).message);
  }
  const message = 'Something went wrong on the server. Its log has this request id.';
  return new ApiError(500, 'InternalServerError', message);
}

export interface RequestIds {
  readonly 'request-id': string;
  readonly 'client-request-id': string;
}

export function requestIds(request: FastifyRequest): RequestIds {
  const given = request.headers['client-request-id'];
  const echoed = typeof given === 'string' && /^[ -~]{1,128}$/.test(given) ? given : request.id;
  return { 'request-id': request.id, 'client-request-id': echoed };
}

/** Microsoft Graph's error shape, which the operator API shares. */
export function errorBody(
  { code, message, details }: ApiError,
  ids: RequestIds,
  now: number,
): ErrorResponse {
  const date = new Date(now).toISOString().slice(0, 19);
  return { error: { code, message, ...(details && { details }), innerError: { date, ...ids } } };
}
