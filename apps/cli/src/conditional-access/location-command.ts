import { Option, type Command } from 'commander';
import { LOCATIONS_PATH, rangesBody, route } from '#client';
import type { NamedLocationResponse } from '#schema';
import type { Columns } from '#terminal';
import { defineCommand, defineGroup, HEADINGS } from '../invocation/define.js';
import { eitherOf, repeatable, someChanges, switched } from '../invocation/flags.js';
import type { Invocation } from '../invocation/invocation.js';
import { confirm, yesOption } from '../invocation/prompts.js';
import { locationNamed } from './names.js';

interface LocationOptions {
  readonly displayName?: string;
  readonly range?: string[];
  readonly trusted?: boolean;
  readonly untrusted?: boolean;
}

const COLUMNS: Columns<NamedLocationResponse> = {
  name: 'displayName',
  trusted: 'isTrusted',
  ranges: ({ ipRanges }) => ipRanges.map(({ cidrAddress }) => cidrAddress),
  id: 'id',
};

const rangeOption = (): Option => repeatable('--range <cidr>', 'such as 192.0.2.0/24');
const trustedOption = (): Option => new Option('--trusted', 'count it among the trusted locations');

async function list(call: Invocation): Promise<void> {
  const all = await (await call.graph()).list<NamedLocationResponse>(LOCATIONS_PATH);
  call.list(all, COLUMNS, 'There are no named locations.');
}

async function create(call: Invocation<LocationOptions>, displayName: string): Promise<void> {
  const { range, trusted: isTrusted = false } = call.options;
  const body = { displayName, isTrusted, ipRanges: rangesBody(range) };
  const created = await call.write<object>(await call.graph(), 'POST', LOCATIONS_PATH, body);
  call.say(created, `Created the location ${displayName}.`);
}

async function set(call: Invocation<LocationOptions>, name: string): Promise<void> {
  const { displayName, range, trusted, untrusted } = call.options;
  const isTrusted = switched(trusted, untrusted);
  const changes = someChanges({ displayName, isTrusted, ipRanges: rangesBody(range) });
  const graph = await call.graph();
  const held = await locationNamed(graph, name);
  const path = LOCATIONS_PATH + route`/${held.id}`;
  await call.write(graph, 'PATCH', path, changes);
  call.say(await graph.get<object>(path), `Changed the location ${held.displayName}.`);
}

async function remove(call: Invocation<{ yes?: boolean }>, name: string): Promise<void> {
  const graph = await call.graph();
  const { id, displayName } = await locationNamed(graph, name);
  await confirm(call.options, `The location ${displayName} cannot be restored.`);
  await call.write(graph, 'DELETE', LOCATIONS_PATH + route`/${id}`);
  call.say({ id, deleted: true }, `Deleted the location ${displayName}.`);
}

export function addLocation(program: Command): void {
  const group = defineGroup(program, {
    usage: 'location',
    aliases: ['locations'],
    about: 'Name ranges of addresses, for policies',
    heading: HEADINGS.directory,
  });
  defineCommand(
    group,
    { usage: 'list', about: 'List the named locations', examples: ['location list'] },
    list,
  );
  defineCommand(
    group,
    {
      usage: 'create <name>',
      about: 'Create a named location',
      options: [rangeOption().makeOptionMandatory(), trustedOption()],
      examples: ['location create Office --range 192.0.2.0/24 --trusted'],
    },
    create,
  );
  defineCommand(
    group,
    {
      usage: 'set <location>',
      about: 'Change a named location. The ranges that you give replace its own',
      options: [
        new Option('--display-name <text>', 'its new name'),
        rangeOption(),
        ...eitherOf(trustedOption(), new Option('--untrusted', 'stop counting it among them')),
      ],
      examples: ['location set Office --range 192.0.2.0/24 --range 2001:db8::/32'],
    },
    set,
  );
  defineCommand(
    group,
    {
      usage: 'delete <location>',
      about: 'Delete a location that no policy names',
      options: [yesOption()],
      examples: ['location delete Office --yes'],
    },
    remove,
  );
}
