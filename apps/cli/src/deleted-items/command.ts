import { Option, type Command } from 'commander';
import {
  APPLICATION,
  collectionPath,
  findAny,
  GROUP,
  nameOf,
  nounOf,
  query,
  RESTORABLE_KINDS,
  route,
  SERVICE_PRINCIPAL,
  USER,
  waitForTenant,
  type Api,
  type Entry,
  type Kind,
  type Registered,
} from '#client';
import { afterGrant, grantOptions, type GrantOptions } from '../applications/provisioning.js';
import { defineCommand, defineGroup, HEADINGS } from '../invocation/define.js';
import type { Invocation } from '../invocation/invocation.js';
import { confirm, yesOption } from '../invocation/prompts.js';

const DELETED = { deleted: true };

interface TypeOptions {
  readonly type?: string;
}

function typeOption(): Option {
  return new Option('--type <type>', 'only this kind').choices(
    RESTORABLE_KINDS.map((k) => k.command),
  );
}

function kindsOf({ type }: TypeOptions): Kind[] {
  return RESTORABLE_KINDS.filter(({ command }) => type === undefined || type === command);
}

function itemPath({ id }: Entry): string {
  return route`/directory/deletedItems/${id}`;
}

async function list(call: Invocation<TypeOptions>): Promise<void> {
  const graph = await call.graph();
  const lists = await Promise.all(
    kindsOf(call.options).map(async (kind) => {
      const entries = await graph.list<Entry>(`${collectionPath(kind, DELETED)}?$top=999`);
      return entries.map((entry) => ({
        '@odata.type': `#microsoft.graph.${kind.graphType}`,
        ...entry,
      }));
    }),
  );
  const deletedAt = ({ deletedDateTime }: Entry): string => String(deletedDateTime);
  call.list<Entry>(
    lists.flat().sort((a, b) => deletedAt(b).localeCompare(deletedAt(a))),
    { type: nounOf, name: nameOf, deleted: deletedAt, id: 'id' },
    'There are no deleted items.',
  );
}

/** A principal that was deleted before its application does not come back with it. */
async function principalNote(graph: Api, { appId }: Registered): Promise<string> {
  if (await graph.find(route`/servicePrincipals(appId='${appId}')`)) {
    return 'Its service principal is restored too.';
  }
  const options = query({ $filter: `appId eq '${appId}'`, $orderby: 'deletedDateTime desc' });
  const [latest] = await graph.list<Entry>(collectionPath(SERVICE_PRINCIPAL, DELETED) + options, 1);
  return latest
    ? `Its service principal is still deleted. To restore it: tenantry deleted restore ${latest.id}`
    : 'It has no service principal in this tenant.';
}

async function restore(call: Invocation<TypeOptions & GrantOptions>, name: string): Promise<void> {
  const graph = await call.graph();
  const { kind, entry } = await findAny(graph, kindsOf(call.options), name, DELETED);
  const path = `${itemPath(entry)}/restore`;
  const sentence = `Restored the ${kind.noun} ${nameOf(entry)}.`;
  if (kind === USER || kind === GROUP) {
    call.say(await graph.post<Entry>(path), sentence);
    if (call.options.wait)
      await waitForTenant(call.connection, await call.connection.tenant(), call.options);
    return;
  }
  const restored = await graph.post<Registered>(path);
  const note = kind === APPLICATION ? ` ${await principalNote(graph, restored)}` : '';
  await afterGrant(call, kind, restored, () => call.say(restored, sentence + note));
}

export function addDeleted(program: Command): void {
  const group = defineGroup(program, {
    usage: 'deleted',
    about: 'List, restore and purge what was deleted in the last 30 days',
    heading: HEADINGS.directory,
  });
  defineCommand(
    group,
    {
      usage: 'list',
      about: 'List the deleted items, latest first',
      options: [typeOption()],
      examples: ['deleted list --type user'],
    },
    list,
  );
  defineCommand(
    group,
    {
      usage: 'restore <item>',
      about: 'Restore one, with its memberships and assignments',
      options: [typeOption(), ...grantOptions()],
      examples: ['deleted restore user1@corp.example'],
    },
    restore,
  );
  defineCommand<TypeOptions & { yes?: boolean }>(
    group,
    {
      usage: 'purge <item>',
      about: "Remove one for good, and a person's details from the log too",
      options: [typeOption(), yesOption()],
      examples: ['deleted purge user1@corp.example --yes'],
    },
    async (call, name) => {
      const graph = await call.graph();
      const { kind, entry } = await findAny(graph, kindsOf(call.options), name, DELETED);
      await confirm(call.options, `This removes the ${kind.noun} ${nameOf(entry)} for good.`);
      await call.write(graph, 'DELETE', itemPath(entry));
      call.say({ id: entry.id, purged: true }, `Purged the ${kind.noun} ${nameOf(entry)}.`);
    },
  );
}
