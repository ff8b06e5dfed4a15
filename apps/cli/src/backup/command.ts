import type { Command } from 'commander';
import type { Flags } from '#settings';
import { withExamples } from '../terminal/help.js';
import { storeSettings, withStoreFlags } from './store-flags.js';

export function addBackup(program: Command): void {
  const backup = withStoreFlags(program.command('backup'))
    .description('Write the logs and the sealed keys to one file, while the server runs or not')
    .argument('<file>', 'where to write, or - for standard output')
    .action(async (file: string, flags: Flags) => {
      const settings = storeSettings(flags);
      await (await import('./actions.js')).backUp(file, settings, flags);
    });
  withExamples(backup, 'backup tenantry.backup', 'backup - > tenantry.backup');

  const restore = withStoreFlags(program.command('restore'))
    .description('Load a backup into stopped stores, under the master key that it was made with')
    .argument('<file>', 'the backup, or - for standard input')
    .option('--replace', 'remove the tenants that are there')
    .option('--check', 'only check the file and the master key')
    .action(async (file: string, flags: Flags) => {
      const settings = storeSettings(flags);
      await (await import('./actions.js')).restore(file, settings, flags);
    });
  withExamples(
    restore,
    'restore tenantry.backup --check',
    'restore tenantry.backup --replace',
    'restore tenantry.backup --mongo-url mongodb://db.example/?replicaSet=rs0',
  );
}
