import { Catch, type ArgumentsHost, type ExceptionFilter } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { OverloadedError, type Clock } from '#domain';
import type { Logger } from '../runtime/logger.js';
import { errorBody, requestIds, toApiError, type ApiError } from './api-error.js';

/** Answers in JSON for every route that has no filter of its own. */
@Catch()
export class ErrorFilter implements ExceptionFilter {
  constructor(
    private readonly logger: Logger,
    private readonly clock: Clock,
  ) {}

  catch(error: unknown, host: ArgumentsHost): void {
    const http = host.switchToHttp();
    this.answer(error, http.getRequest<FastifyRequest>(), http.getResponse<FastifyReply>());
  }

  /** Returns what to tell the caller, and logs the error if it is a fault of ours. */
  refusalFor(err: unknown, request: FastifyRequest): ApiError {
    const refusal = toApiError(err, request);
    // An overload is not logged here: refusing must stay cheap, and the request's line shows the
    // 503.
    if (refusal.status >= 500 && refusal !== err && !(err instanceof OverloadedError)) {
      const level = refusal.status === 500 ? 'error' : 'warn';
      this.logger[level]({ correlationId: request.id, err }, 'request failed');
    }
    return refusal;
  }

  answer(err: unknown, request: FastifyRequest, reply: FastifyReply): void {
    const refusal = this.refusalFor(err, request);
    const ids = requestIds(request);
    void reply
      .status(refusal.status)
      .headers({ ...ids, ...refusal.headers })
      .type('application/json; charset=utf-8')
      .send(errorBody(refusal, ids, this.clock.now()));
  }
}
