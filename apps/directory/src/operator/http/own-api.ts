import { RequestError, UnreachableError } from '#client';
import { invalid } from '#domain';
import { ApiError, unavailable } from '#platform';
import { Failure } from '#terminal';

/** Turns the failure of a call that the server made to its own API into an answer for its caller. */
export function asRefusal(error: unknown): unknown {
  if (!(error instanceof Failure)) return error;
  const { message, cause = error } = error;
  if (cause instanceof UnreachableError) return unavailable(message);
  if (!(cause instanceof RequestError)) return invalid(message);
  return new ApiError(cause.status, cause.code, message);
}
