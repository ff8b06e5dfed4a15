import type { DynamicModule, Type } from '@nestjs/common';
import { RouteConfig } from '@nestjs/platform-fastify';
import type { JsonSchema, Schema } from '#schema';
import type { RoleName } from '#settings';

/** Who may call a route. The server does not start with a route that says nothing. */
export type Access =
  /** No credential, or the protocol's own: a password, a client secret, a signed token. */
  | 'anyone'
  | 'operator'
  /** The operator token or the metrics token. */
  | 'metrics'
  /** A token signed with login's key, which the route's guard checks. */
  | 'login'
  /** A SCIM token, or a token for the directory API, which the route's handler checks. */
  | 'scim'
  /** Each route in the directory's own table names a permission, and its dispatcher checks it. */
  | 'permission';

export interface EndpointDeclaration<Body = unknown> {
  readonly access: Access;
  /** One line for the OpenAPI document. */
  readonly summary: string;
  /** The status of success, if not 200. */
  readonly status?: number;
  /** It may also succeed with 204. */
  readonly mayBeEmpty?: boolean;
  /** It can only refuse, so the OpenAPI document leaves it out. */
  readonly isUnlisted?: boolean;
  /** The query's parameters: their names, or a schema for each name. */
  readonly query?: readonly string[] | Readonly<Record<string, JsonSchema>>;
  /** The JSON body. */
  readonly body?: JsonSchema;
  /** The body's media type, if it is a file's bytes. */
  readonly consumes?: string;
  /** The fields of a form body. */
  readonly form?: readonly string[];
  /** The JSON answer. Without one, a route of the STS, login or console answers with a page. */
  readonly response?: Schema<Body>;
  /** The answer's media type, if it is neither of those. */
  readonly produces?: string;
  /** In bytes, if not 1 MiB. */
  readonly bodyLimit?: number;
  /** Pages of any origin may call it and read its answers, though never with cookies. */
  readonly cors?: boolean;
}

/** A decorator that compiles only on a method that returns `Body`. */
export type Returning<Body> = <Handler extends (...given: never[]) => Body | Promise<Body>>(
  controller: object,
  name: string | symbol,
  descriptor: TypedPropertyDescriptor<Handler>,
) => void;

export function Endpoint(
  endpoint: Omit<EndpointDeclaration, 'response'> & { response?: never },
): MethodDecorator;
/** The handler returns what `response` describes, or returns nothing and sends the reply itself. */
export function Endpoint<Body>(endpoint: EndpointDeclaration<Body>): Returning<Body | void>;
export function Endpoint(endpoint: EndpointDeclaration): MethodDecorator {
  return RouteConfig({ endpoint });
}

export interface DeclaredRoute extends EndpointDeclaration {
  readonly method: string;
  /** With parameters as `:name`. */
  readonly path: string;
}

export interface RoleModule extends Type {
  /** The module with what `--test-mode` adds to it. Without that flag, none of it is even loaded. */
  inTestMode?(): Promise<DynamicModule>;
}

/** Each role's Nest module, loaded only when it is needed. */
export type RoleModules = Partial<Record<RoleName, () => Promise<RoleModule> | RoleModule>>;

export class RouteTable {
  /** Every route of this process, filled in as the server starts. */
  readonly routes: DeclaredRoute[] = [];
  /** All roles of the program, including those that other processes run. */
  modules: RoleModules = {};
}
