import { Catch, type ArgumentsHost, type ExceptionFilter } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Clock, Refusal } from '#domain';
import { ApiError, ErrorFilter, Logger } from '#platform';
import { SCIM_MEDIA_TYPE, type ScimErrorResponse } from '#schema';
import { inGraphTerms } from '../../graph/refusals.js';
import { ScimError } from '../protocol/scim-error.js';

export function inScimTerms(error: unknown): unknown {
  if (!(error instanceof Refusal)) return error;
  if (error.kind === 'invalid') return new ScimError('invalidValue', error.message);
  return error.kind === 'conflict'
    ? new ScimError('uniqueness', error.message)
    : inGraphTerms(error);
}

function bodyOf(refusal: ApiError): ScimErrorResponse {
  const unreadable = refusal.code === 'BadRequest' ? 'invalidSyntax' : undefined;
  return {
    schemas: ['urn:ietf:params:scim:api:messages:2.0:Error'],
    status: String(refusal.status),
    scimType: refusal instanceof ScimError ? refusal.scimType : unreadable,
    detail: refusal.message,
  };
}

@Catch()
export class ScimErrorFilter implements ExceptionFilter {
  private readonly errors: ErrorFilter;

  constructor(logger: Logger, clock: Clock) {
    this.errors = new ErrorFilter(logger, clock);
  }

  catch(error: unknown, host: ArgumentsHost): void {
    const http = host.switchToHttp();
    const refusal = this.errors.refusalFor(inScimTerms(error), http.getRequest<FastifyRequest>());
    const reply = http.getResponse<FastifyReply>();
    void reply
      .status(refusal.status)
      .headers(refusal.headers)
      .type(SCIM_MEDIA_TYPE)
      .send(bodyOf(refusal));
  }
}
