import type { Permission } from '#domain';
import type { JsonSchema, Schema } from '#schema';
import type { UserAccess } from '../core/callers/delegation.js';
import type { Call } from './call.js';

export type Method = 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';

/** One route under `/v1.0`. The dispatcher, `$batch` and the OpenAPI document all go by these. */
export interface GraphRoute {
  readonly method: Method;
  /** The path is relative, as in `users/{id}/memberOf`. */
  readonly path: string;
  /** The caller needs any one of these. */
  readonly permissions: readonly Permission[];
  /** Without it, a signed-in user's scopes and own rights must each hold one of `permissions`. */
  readonly forUsers?: UserAccess;
  readonly summary: string;
  /** The default is 200. */
  readonly status?: 201 | 202 | 204;
  /** The route is a PATCH that answers 201, with a body, if it has created the object. */
  readonly mayCreate?: true;
  /** The route is a POST that changes nothing. */
  readonly readsOnly?: true;
  /** The route is a GET that obeys `Tenantry-As-Of`. Any other refuses that header. */
  readonly readsPast?: true;
  /** The query options that it understands. Any other is refused. */
  readonly options?: readonly string[];
  /** A cast, such as `graph.user`, may follow the path, or stand before its `$count`. */
  readonly takesCast?: true;
  /** Microsoft's SDKs offer it, but it can only refuse or find nothing. `/docs` leaves it out. */
  readonly isUnlisted?: true;
  readonly body?: JsonSchema;
  /** A GET answers with an image's bytes, and a PUT takes them, in place of JSON. */
  readonly isImage?: true;
  /** A response that has a type goes through `typedRoute`, which checks the handler against it. */
  readonly response?: Schema<never>;
  /** Returns the response's body: JSON, an image's bytes, a number for `$count`, or nothing. */
  readonly handle: (call: Call) => Promise<object | number | void>;
}

/** A route whose handler must return what its `response` describes. */
export interface TypedRoute<Body> extends Omit<GraphRoute, 'response' | 'handle'> {
  readonly response?: Schema<Body>;
  readonly handle: (call: Call) => Promise<NoInfer<Body> & (object | void)>;
}

export function typedRoute<Body>(route: TypedRoute<Body>): GraphRoute {
  const response: JsonSchema | undefined = route.response;
  return { ...route, response };
}

export function isWrite({ method, readsOnly }: GraphRoute): boolean {
  return method !== 'GET' && !readsOnly;
}

/** Leaves these routes out of the OpenAPI document. */
export function unlisted(...routes: readonly GraphRoute[]): GraphRoute[] {
  return routes.map((route) => ({ ...route, isUnlisted: true }));
}
