import { Option, type Command } from 'commander';
import {
  find,
  GROUP,
  groupDefaults,
  MEMBER_KINDS,
  nameOf,
  pathOf,
  read,
  type Entry,
} from '#client';
import { defineCommand, defineGroup, HEADINGS } from '../invocation/define.js';
import { PropertyFlags, someChanges } from '../invocation/flags.js';
import { checkNameIsFree, duplicateOption, type DuplicateOptions } from '../objects/duplicates.js';
import { addLinks, ownersOf } from '../objects/links.js';
import { addDelete, addList, addShow } from '../objects/object-commands.js';
import {
  addRuleCommands,
  noteProgress,
  ruleChangeOptions,
  ruleOption,
  ruleProperties,
  type RuleOptions,
} from './rule-commands.js';

const PROPERTIES = new PropertyFlags({
  displayName: 'the name that people see',
  description: 'what it is for',
  mailNickname: 'a short name without spaces',
});

export function addGroup(program: Command): void {
  const group = defineGroup(program, {
    usage: 'group',
    aliases: ['groups'],
    about: 'Manage groups and their members',
    heading: HEADINGS.directory,
  });
  defineCommand<DuplicateOptions & RuleOptions & { roleAssignable?: boolean }>(
    group,
    {
      usage: 'create <name>',
      about: 'Create a security group',
      options: [
        new Option('--role-assignable', 'it may be given directory roles'),
        ruleOption(),
        duplicateOption(),
        ...PROPERTIES.options(),
      ],
      examples: ['group create Sales --description "Everyone who sells"'],
    },
    async (call, displayName) => {
      const graph = await call.graph();
      await checkNameIsFree(graph, GROUP, displayName, call.options);
      const created = await call.write<Entry>(graph, 'POST', '/groups', {
        ...groupDefaults(displayName),
        displayName,
        isAssignableToRole: call.options.roleAssignable,
        ...ruleProperties(call.options),
        ...PROPERTIES.read(call.options),
      });
      call.say(created, `Created the group ${nameOf(created)} (${created.id}).`);
      await noteProgress(call, created);
    },
  );
  addList(group, GROUP);
  addShow(group, GROUP);
  defineCommand<RuleOptions>(
    group,
    {
      usage: 'set <group>',
      about: 'Change or rename a group',
      options: [...PROPERTIES.options(), ...ruleChangeOptions()],
      examples: ['group set Sales --display-name "Sales and Marketing"'],
    },
    async (call, name) => {
      const given = PROPERTIES.read(call.options);
      someChanges({ ...ruleProperties(call.options), ...given });
      const graph = await call.graph();
      const before = await find(graph, GROUP, name);
      const changes = { ...ruleProperties(call.options, before), ...given };
      await call.write(graph, 'PATCH', pathOf(GROUP, before), changes);
      const after = await read(graph, GROUP, before);
      call.say(after, `Updated the group ${nameOf(after)}.`);
      await noteProgress(call, after);
    },
  );
  addRuleCommands(group);
  addLinks(group, { from: GROUP, relation: 'member', to: MEMBER_KINDS, nests: true });
  addLinks(group, ownersOf(GROUP));
  addDelete(group, GROUP);
}
