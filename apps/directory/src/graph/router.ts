import { ApiError } from '#platform';
import type { GraphRoute } from './route.js';

/** `users/x` and `users('x')` give a value; `users(userPrincipalName='x')` also names its property. */
export interface Key {
  readonly value: string;
  readonly property?: string;
}

interface Segment extends Key {
  /** What a literal in a route's path is compared with. A key in parentheses has none. */
  readonly literal?: string;
}

export interface Match {
  readonly route: GraphRoute;
  readonly keys: Readonly<Record<string, Key>>;
}

interface Node {
  readonly literals: Map<string, Node>;
  parameter?: Node;
  readonly routes: Map<string, GraphRoute>;
}

const node = (): Node => ({ literals: new Map(), routes: new Map() });

const isParameter = (part: string): boolean => part.startsWith('{');

/** Functions and casts may be written with or without their namespace and parentheses. */
function literalOf(text: string): string {
  return text
    .toLowerCase()
    .replace(/^(microsoft\.)?graph\./, '')
    .replace(/\(\)$/, '');
}

const WITH_KEY = /^([\w.]+)\((?:(\w+)=)?(?:'((?:[^']|'')*)'|([\w-]+))\)$/;

function segmentsOf(path: string): Segment[] {
  return path.split('/').flatMap((raw): Segment[] => {
    if (raw === '') return [];
    let text: string;
    try {
      text = decodeURIComponent(raw);
    } catch {
      throw new ApiError(400, 'BadRequest', 'The path is not correctly percent-encoded.');
    }
    const [, name, property, quoted, bare] = WITH_KEY.exec(text) ?? [];
    if (!name) return [{ value: text, literal: literalOf(text) }];
    const value = quoted?.replaceAll("''", "'") ?? bare ?? '';
    return [
      { value: name, literal: literalOf(name) },
      { value, property },
    ];
  });
}

/** Finds routes as Graph does: in any letter case, and with keys in either spelling. */
export class Router {
  private readonly root = node();

  constructor(routes: readonly GraphRoute[]) {
    for (const route of routes) {
      let at = this.root;
      for (const part of route.path.split('/')) {
        const next =
          (isParameter(part) ? at.parameter : at.literals.get(literalOf(part))) ?? node();
        if (isParameter(part)) at.parameter = next;
        else at.literals.set(literalOf(part), next);
        at = next;
      }
      if (at.routes.has(route.method))
        throw new Error(`${route.method} ${route.path} is declared twice.`);
      at.routes.set(route.method, route);
    }
  }

  match(method: string, path: string): Match {
    const values: Key[] = [];
    let at = this.root;
    let last = '';
    for (const { literal, ...key } of segmentsOf(path)) {
      const byLiteral = literal === undefined ? undefined : at.literals.get(literal);
      const next = byLiteral ?? (literal?.startsWith('$') ? undefined : at.parameter);
      last = key.value;
      if (!next) throw unknownSegment(last);
      if (!byLiteral) values.push(key);
      at = next;
    }
    if (at.routes.size === 0) throw unknownSegment(last);
    const route = at.routes.get(method === 'HEAD' ? 'GET' : method);
    if (!route) {
      const message = 'Specified HTTP method is not allowed for the request target.';
      throw new ApiError(405, 'Request_BadRequest', message, {
        allow: [...at.routes.keys()].join(', '),
      });
    }
    const names = route.path.split('/').filter(isParameter);
    const keys = values.map((key, index): [string, Key] => [names[index]?.slice(1, -1) ?? '', key]);
    return { route, keys: Object.fromEntries(keys) };
  }
}

function unknownSegment(segment: string): ApiError {
  return new ApiError(
    400,
    'BadRequest',
    `Resource not found for the segment '${segment.slice(0, 128)}'.`,
  );
}
