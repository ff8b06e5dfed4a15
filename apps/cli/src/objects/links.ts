import { Option, type Command } from 'commander';
import {
  asOf,
  find,
  findAsOf,
  findEach,
  nameOf,
  nounOf,
  nounsOf,
  pathOf,
  referenceTo,
  RequestError,
  route,
  SERVICE_PRINCIPAL,
  USER,
  type Entry,
  type Kind,
} from '#client';
import { printable, type Columns } from '#terminal';
import { defineCommand, defineGroup } from '../invocation/define.js';
import { asOfOption, type AsOfOptions } from '../invocation/flags.js';
import type { Invocation } from '../invocation/invocation.js';
import { sampleOf } from './presentation.js';

export const LINKED_COLUMNS: Columns<Entry> = { type: nounOf, name: nameOf, id: 'id' };

export interface Link {
  readonly from: Kind;
  readonly relation: 'member' | 'owner';
  readonly to: readonly Kind[];
  /** Its members can have members. */
  readonly nests?: boolean;
}

export function ownersOf(from: Kind): Link {
  return { from, relation: 'owner', to: [USER, SERVICE_PRINCIPAL] };
}

/** False if things already were as the write would have made them. */
async function unlessSo(
  write: Promise<unknown>,
  isSo: (error: RequestError) => boolean,
): Promise<boolean> {
  try {
    await write;
    return true;
  } catch (error) {
    if (error instanceof RequestError && isSo(error)) return false;
    throw error;
  }
}

async function change(
  call: Invocation,
  { from, relation, to }: Link,
  action: 'add' | 'remove',
  [name = '', ...others]: string[],
): Promise<void> {
  const graph = await call.graph();
  const holder = await find(graph, from, name);
  const path = `${pathOf(from, holder)}/${relation}s`;
  const results: { id: string; name: string; changed: boolean }[] = [];
  for (const entry of await findEach(graph, to, others)) {
    const changed = await (action === 'add'
      ? unlessSo(call.write(graph, 'POST', `${path}/$ref`, referenceTo(entry.id)), ({ message }) =>
          message.includes('references already exist'),
        )
      : unlessSo(
          call.write(graph, 'DELETE', path + route`/${entry.id}/$ref`),
          ({ status }) => status === 404,
        ));
    results.push({ id: entry.id, name: nameOf(entry), changed });
  }
  const [ifChanged, ifNot] = action === 'add' ? ['now', 'already'] : ['no longer', 'not'];
  const among = `among the ${relation}s of ${nameOf(holder)}`;
  call.report(results, () =>
    results
      .map(({ name, changed }) => printable(`${name} is ${changed ? ifChanged : ifNot} ${among}.`))
      .join('\n'),
  );
}

/** `member list|add|remove`, or the same for `owner`. */
export function addLinks(parent: Command, link: Link): void {
  const { from, relation, to, nests } = link;
  const group = defineGroup(parent, {
    usage: relation,
    aliases: [`${relation}s`],
    about: `List, add and remove its ${relation}s`,
  });
  const example = (action: string): string =>
    `${from.command} ${relation} ${action} ${sampleOf(from)}`;
  defineCommand<AsOfOptions & { transitive?: boolean }>(
    group,
    {
      usage: `list <${from.command}>`,
      about: `List the ${relation}s`,
      options: [
        ...(nests ? [new Option('--transitive', 'also those of nested groups')] : []),
        asOfOption(),
      ],
      examples: [example('list')],
    },
    async (call, name) => {
      const graph = await call.graph();
      const point = call.options.asOf;
      const holder = await findAsOf(graph, from, name, point);
      const list = call.options.transitive ? 'transitiveMembers' : `${relation}s`;
      const entries = await asOf(graph, point).list<Entry>(
        `${pathOf(from, holder)}/${list}?$top=999`,
      );
      call.list(
        entries,
        LINKED_COLUMNS,
        `${nameOf(holder)} ${point ? 'had' : 'has'} no ${relation}s.`,
      );
    },
  );
  for (const [action, verb] of [
    ['add', 'Add'],
    ['remove', 'Remove'],
  ] as const) {
    defineCommand(
      group,
      {
        usage: `${action} <${from.command}> <${relation}...>`,
        about: `${verb} ${relation}s, each a ${nounsOf(to)}`,
        examples: [`${example(action)} ${sampleOf(USER)}`],
      },
      (call, ...names) => change(call, link, action, names),
    );
  }
}
