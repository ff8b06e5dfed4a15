import type { Command } from 'commander';
import { defineGroup, HEADINGS } from '../invocation/define.js';
import { addAccounts } from './account-commands.js';
import { addComparisons } from './comparison-commands.js';
import { addControls } from './control-commands.js';
import { addMappings } from './mapping-commands.js';
import { addSettings } from './settings-commands.js';

export function addProvisioning(program: Command): void {
  const group = defineGroup(program, {
    usage: 'provisioning',
    about: "Keep an application's accounts up to date, through SCIM",
    heading: HEADINGS.directory,
  });
  for (const add of [addSettings, addControls, addComparisons, addAccounts, addMappings])
    add(group);
}
