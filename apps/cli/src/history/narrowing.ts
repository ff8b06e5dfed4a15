import { Option } from 'commander';
import {
  APPLICATION,
  idInHistory,
  MEMBER_KINDS,
  ROLE,
  route,
  SERVICE_PRINCIPAL,
  USER,
  type Api,
  type Entry,
} from '#client';
import { isGuid } from '#domain';

export interface NarrowingOptions {
  readonly actor?: string;
  readonly object?: string;
}

export function narrowingOptions(): Option[] {
  return [
    new Option('--actor <name or id>', 'only the changes of this user or client, or of `operator`'),
    new Option('--object <name or id>', 'only this object, and the links to it'),
  ];
}

/** A name may be that of a deleted item, and an id need not be of anything that still exists. */
export async function objectIdOf(graph: Api, name: string): Promise<string> {
  const domain = isGuid(name) ? undefined : await graph.find<Entry>(route`/domains/${name}`);
  return domain?.id ?? idInHistory(graph, [...MEMBER_KINDS, APPLICATION, ROLE], name);
}

function actorIdOf(graph: Api, name: string): Promise<string> | string {
  const isServers = /^(operator|system)(:|$)/.test(name);
  return isServers ? name : idInHistory(graph, [USER, SERVICE_PRINCIPAL], name);
}

export async function narrowingOf(
  graph: Api,
  { actor, object }: NarrowingOptions,
): Promise<{ readonly actor?: string; readonly objectId?: string }> {
  return {
    actor: actor === undefined ? undefined : await actorIdOf(graph, actor),
    objectId: object === undefined ? undefined : await objectIdOf(graph, object),
  };
}
