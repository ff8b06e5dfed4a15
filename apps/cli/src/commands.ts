import type { Command } from 'commander';
import { addBackup } from './backup/command.js';
import { addCluster } from './cluster/command.js';
import { addDemo } from './demo/command.js';
import { addDirSync } from './dirsync/command.js';
import { addReplaceMasterKey } from './master-key/command.js';
import { addServe } from './serve/command.js';

/**
 * Every command, in the order of `--help`. All of these modules load at each start, so an action
 * imports what is heavy (Nest, stores, XML, LDAP) only when it runs.
 */
export const COMMANDS: readonly ((program: Command) => void)[] = [
  addServe, //
  addDemo,
  addCluster,
  addDirSync,
  addBackup,
  addReplaceMasterKey,
];
