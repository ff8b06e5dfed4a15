import { Option, type Command } from 'commander';
import { fold } from '#domain';
import type { SynchronizationSchemaResponse as Schema } from '#schema';
import { Failure, note, printable, type Columns } from '#terminal';
import { defineCommand, defineGroup } from '../invocation/define.js';
import { wholeNumber } from '../invocation/flags.js';
import type { Invocation } from '../invocation/invocation.js';
import { confirm, yesOption } from '../invocation/prompts.js';
import { namedJob } from './named-job.js';

type ObjectMapping = Schema['synchronizationRules'][0]['objectMappings'][number];
type Attribute = ObjectMapping['attributeMappings'][number];

interface MappingOptions {
  readonly groups?: boolean;
  readonly default?: string;
  readonly match?: number;
  readonly onlyOnCreation?: boolean;
}

const COLUMNS: Columns<Attribute> = {
  target: 'targetAttributeName',
  source: ({ source }) => source.expression,
  default: 'defaultValue',
  match: ({ matchingPriority }) => matchingPriority || '',
  applied: ({ flowType }) => (flowType === 'Always' ? 'always' : 'on creation'),
};

const groupsOption = (): Option => new Option('--groups', 'for groups, and not for users');

interface Opened {
  readonly mapping: ObjectMapping;
  readonly save: (changes: object, done: string) => Promise<void>;
}

async function open(call: Invocation<MappingOptions>, name: string): Promise<Opened> {
  const { graph, path } = await namedJob(call, name);
  const { synchronizationRules } = await graph.get<Schema>(`${path}/schema`);
  const all = synchronizationRules.flatMap((rule) => rule.objectMappings);
  const type = call.options.groups ? 'Group' : 'User';
  const mapping = all.find(({ sourceObjectName }) => sourceObjectName === type);
  if (!mapping) throw new Error(`The schema has no mapping for ${type}.`);
  const save = async (changes: object, done: string): Promise<void> => {
    const objectMappings = all.map((each) => (each === mapping ? { ...each, ...changes } : each));
    await graph.put(`${path}/schema`, { synchronizationRules: [{ objectMappings }] });
    call.say({ ...mapping, ...changes }, done);
  };
  return { mapping, save };
}

function indexOf({ attributeMappings }: ObjectMapping, target: string): number {
  return attributeMappings.findIndex((each) => fold(each.targetAttributeName) === fold(target));
}

async function list(call: Invocation<MappingOptions>, name: string): Promise<void> {
  const { mapping } = await open(call, name);
  call.list(mapping.attributeMappings, COLUMNS, 'Nothing is mapped.');
  if (!mapping.enabled) note(`warning: ${mapping.sourceObjectName}s are not provisioned.`);
}

async function set(
  call: Invocation<MappingOptions>,
  name: string,
  target: string,
  expression: string,
): Promise<void> {
  const { mapping, save } = await open(call, name);
  const { default: defaultValue, match, onlyOnCreation } = call.options;
  const attributeMappings: object[] = [...mapping.attributeMappings];
  const index = indexOf(mapping, target);
  attributeMappings[index < 0 ? attributeMappings.length : index] = {
    targetAttributeName: target,
    source: { expression },
    defaultValue,
    matchingPriority: match ?? mapping.attributeMappings[index]?.matchingPriority,
    flowType: onlyOnCreation ? 'ObjectAddOnly' : 'Always',
  };
  await save({ attributeMappings }, `${target} is now mapped from ${expression}.`);
}

async function remove(
  call: Invocation<MappingOptions>,
  name: string,
  target: string,
): Promise<void> {
  const { mapping, save } = await open(call, name);
  const index = indexOf(mapping, target);
  if (index < 0) throw new Failure(`Nothing is mapped to ${printable(target)}.`);
  const attributeMappings = mapping.attributeMappings.toSpliced(index, 1);
  await save({ attributeMappings }, `${target} is no longer sent.`);
}

async function reset(call: Invocation<{ yes?: boolean }>, name: string): Promise<void> {
  const { graph, principal, path } = await namedJob(call, name);
  await confirm(
    call.options,
    `The edits to the mappings of ${principal.displayName} will be lost.`,
  );
  await graph.delete(`${path}/schema`);
  call.say({ reset: true }, `${principal.displayName} has the default mappings again.`);
}

export function addMappings(parent: Command): void {
  const group = defineGroup(parent, {
    usage: 'mapping',
    aliases: ['mappings'],
    about: 'Choose which attributes a job sends',
  });
  defineCommand(
    group,
    {
      usage: 'list <sp>',
      about: 'List the mappings',
      options: [groupsOption()],
      examples: ['provisioning mapping list Wiki'],
    },
    list,
  );
  defineCommand(
    group,
    {
      usage: 'set <sp> <target> <source>',
      aliases: ['add'],
      about: 'Map a SCIM attribute from an expression, in place of any mapping that it has',
      options: [
        groupsOption(),
        new Option('--default <text>', 'what to send when the source is empty'),
        wholeNumber('--match <n>', 'seek existing accounts by it, from 1 up; 0 for never', 0),
        new Option('--only-on-creation', 'never change it in an account that exists'),
      ],
      examples: ['provisioning mapping set Wiki userName "[mail]" --match 1'],
    },
    set,
  );
  defineCommand(
    group,
    {
      usage: 'remove <sp> <target>',
      about: 'Stop sending an attribute',
      options: [groupsOption()],
      examples: ['provisioning mapping remove Wiki title'],
    },
    remove,
  );
  for (const [verb, enabled] of [
    ['enable', true],
    ['disable', false],
  ] as const) {
    defineCommand<MappingOptions>(
      group,
      {
        usage: `${verb} <sp>`,
        about: `${enabled ? 'Provision' : 'Stop provisioning'} users, or groups`,
        options: [groupsOption()],
        examples: [`provisioning mapping ${verb} Wiki --groups`],
      },
      async (call, name) => {
        const { mapping, save } = await open(call, name);
        const done = `${mapping.sourceObjectName}s are ${enabled ? '' : 'not '}provisioned.`;
        await save({ enabled }, done);
      },
    );
  }
  defineCommand(
    group,
    {
      usage: 'reset <sp>',
      about: 'Go back to the default mappings, for users and groups',
      options: [yesOption()],
      examples: ['provisioning mapping reset Wiki --yes'],
    },
    reset,
  );
}
