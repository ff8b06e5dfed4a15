import { Catch, type ArgumentsHost, type ExceptionFilter } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Clock } from '#domain';
import type { OAuthErrorResponse } from '#schema';
import { SignInRecorder } from '#sign-in';
import { AuthorizationPending, errorNameOf, type OAuthRefusal } from './oauth-error.js';

function errorBodyOf(refusal: OAuthRefusal, traceId: string, now: number): OAuthErrorResponse {
  const { code, message, suberror } = refusal;
  return {
    error: errorNameOf(refusal),
    error_description: `${code}: ${message} Trace ID: ${traceId}`,
    error_codes: [Number(code.replace(/\D/g, ''))],
    timestamp: new Date(now).toISOString(),
    trace_id: traceId,
    correlation_id: traceId,
    suberror,
  };
}

@Catch()
export class OAuthErrorFilter implements ExceptionFilter {
  constructor(
    private readonly recorder: SignInRecorder,
    private readonly clock: Clock,
  ) {}

  catch(error: unknown, host: ArgumentsHost): void {
    const request = host.switchToHttp().getRequest<FastifyRequest>();
    const reply = host.switchToHttp().getResponse<FastifyReply>();
    const refusal =
      error instanceof AuthorizationPending ? error.refusal : this.recorder.refuse(request, error);
    const { status, retryAfter } = refusal;
    if (retryAfter) void reply.header('retry-after', retryAfter);
    if (status === 401 && request.headers.authorization && !reply.hasHeader('www-authenticate')) {
      void reply.header('www-authenticate', 'Basic realm="Tenantry"');
    }
    void reply.status(status).send(errorBodyOf(refusal, request.id, this.clock.now()));
  }
}
