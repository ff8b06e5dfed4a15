import { applyDecorators, HttpCode, UseFilters, UseGuards } from '@nestjs/common';
import { Endpoint, OperatorGuard, type EndpointDeclaration, type Returning } from '#platform';
import type { Schema } from '#schema';
import { RefusalFilter } from '../../graph/refusals.js';
import { LoginTokenGuard } from './login-token.guard.js';
import { describeRequest } from './parameters.js';

const GUARDS = { anyone: [], login: [LoginTokenGuard], operator: [OperatorGuard] } as const;

interface JsonDeclaration<Body> extends Pick<
  EndpointDeclaration,
  'summary' | 'status' | 'body' | 'bodyLimit' | 'consumes' | 'produces'
> {
  readonly access: keyof typeof GUARDS;
  readonly response?: Schema<Body>;
}

/**
 * Declares a JSON route. Its access chooses its guard, its handler must return its response, and its
 * request is documented from the DTOs among the handler's parameters.
 */
export function JsonEndpoint<Body = void>(declaration: JsonDeclaration<Body>): Returning<Body> {
  return (controller, handler, descriptor) =>
    applyDecorators(
      Endpoint({ ...describeRequest(controller, handler), ...declaration }) as MethodDecorator,
      HttpCode(declaration.status ?? 200),
      UseGuards(...GUARDS[declaration.access]),
      UseFilters(RefusalFilter),
    )(controller, handler, descriptor);
}

export function OperatorEndpoint<Body = void>(
  declaration: Omit<JsonDeclaration<Body>, 'access'>,
): Returning<Body> {
  return JsonEndpoint({ ...declaration, access: 'operator' });
}
