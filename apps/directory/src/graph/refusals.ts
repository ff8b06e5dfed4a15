import { Catch, type ArgumentsHost, type ExceptionFilter } from '@nestjs/common';
import { Clock, Refusal, type RefusalKind } from '#domain';
import { QueryError } from '#odata';
import { ApiError, ErrorFilter, Logger } from '#platform';

const ON_THE_WIRE: Record<RefusalKind, readonly [status: number, code: string]> = {
  invalid: [400, 'Request_BadRequest'],
  forbidden: [403, 'Authorization_RequestDenied'],
  notFound: [404, 'Request_ResourceNotFound'],
  conflict: [409, 'Request_MultipleObjectsWithSameKeyValue'],
};

/** Gives the domain's and the query parser's errors Graph's statuses and codes. */
export function inGraphTerms(error: unknown): unknown {
  if (error instanceof Refusal) return new ApiError(...ON_THE_WIRE[error.kind], error.message);
  if (!(error instanceof QueryError)) return error;
  return new ApiError(
    400,
    error.kind === 'syntax' ? 'BadRequest' : 'Request_UnsupportedQuery',
    error.message,
  );
}

@Catch(Refusal, QueryError)
export class RefusalFilter implements ExceptionFilter {
  private readonly errors: ErrorFilter;

  constructor(logger: Logger, clock: Clock) {
    this.errors = new ErrorFilter(logger, clock);
  }

  catch(error: unknown, host: ArgumentsHost): void {
    this.errors.catch(inGraphTerms(error), host);
  }
}
