import { Option } from 'commander';
import {
  APPLICATION,
  idInHistory,
  matchesOf,
  MEMBER_KINDS,
  ROLE,
  route,
  SERVICE_PRINCIPAL,
  USER,
  type Api,
  type Entry,
} from '#client';
import { isGuid } from '#domain';
import type { OperatorTokenResponse } from '#schema';
import { Failure, printable } from '#terminal';
import type { Invocation } from '../invocation/invocation.js';

const ACTORS = [USER, SERVICE_PRINCIPAL];

export interface NarrowingOptions {
  readonly actor?: string;
  readonly object?: string;
}

export function narrowingOptions(): Option[] {
  return [
    new Option(
      '--actor <name or id>',
      'only what this user, client, operator token or `operator` did',
    ),
    new Option('--object <name or id>', 'only this object, and the links to it'),
  ];
}

/** A name may be that of a deleted item, and an id need not be of anything that still exists. */
export async function objectIdOf(graph: Api, name: string): Promise<string> {
  const domain = isGuid(name) ? undefined : await graph.find<Entry>(route`/domains/${name}`);
  return domain?.id ?? idInHistory(graph, [...MEMBER_KINDS, APPLICATION, ROLE], name);
}

/** Only an operator can list the named tokens. */
async function operatorIdOf({ connection }: Invocation, name: string): Promise<string | undefined> {
  if (!connection.isOperator) return name.startsWith('operator:') ? name : undefined;
  const tokens = await connection.ops.list<OperatorTokenResponse>('/operator-tokens');
  return tokens.find((token) => token.id === name || token.name === name)?.id;
}

/** A token's bare name counts only if no user or client has it. */
async function actorIdOf(call: Invocation, graph: Api, name: string): Promise<string> {
  if (/^(operator$|system(:|$))/.test(name)) return name;
  if (name.startsWith('operator:')) {
    const id = await operatorIdOf(call, name);
    if (id) return id;
    throw new Failure(printable(`There is no ${name}. See \`tenantry operator-token list\`.`));
  }
  const isObject = (await matchesOf(graph, ACTORS, name)).length > 0;
  const operator = isObject ? undefined : await operatorIdOf(call, name);
  return operator ?? idInHistory(graph, ACTORS, name);
}

export async function narrowingOf(
  call: Invocation<NarrowingOptions>,
  graph: Api,
): Promise<{ readonly actor?: string; readonly objectId?: string }> {
  const { actor, object } = call.options;
  return {
    actor: actor === undefined ? undefined : await actorIdOf(call, graph, actor),
    objectId: object === undefined ? undefined : await objectIdOf(graph, object),
  };
}
