import { createRequire } from 'node:module';
import { Command } from 'commander';
import { printableLines, UsageError } from '#terminal';
import { COMMANDS } from './commands.js';
import { globalOptions } from './invocation/global-options.js';
import { withExamples } from './invocation/help.js';
import { warnOfRepeats } from './invocation/repeats.js';
import { checkScope } from './invocation/scopes.js';
import { acceptSynonyms } from './synonyms.js';

export function createProgram(): Command {
  const own = createRequire(import.meta.url)('tenantry/package.json') as Record<string, string>;
  const program = new Command('tenantry')
    .description(own.description ?? '')
    .version(own.version ?? '')
    .exitOverride()
    .showHelpAfterError('Add --help for the flags and some examples.')
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({ outputError: (message, write) => write(printableLines(message)) });
  for (const option of globalOptions()) program.addOption(option);
  // The program takes its options wherever they stand, so it hands them on to the command.
  program.hook('preAction', (_, command) => {
    checkScope(command, program.opts());
    if (program.opts().json && command.opts().csv)
      throw new UsageError('Give --csv or --json, not both.');
    for (const [name, value] of Object.entries(program.opts())) command.setOptionValue(name, value);
  });
  for (const add of COMMANDS) add(program);
  warnOfRepeats(program);
  program.commands.forEach(acceptSynonyms);
  return withExamples(
    program,
    'serve',
    'tenant create corp.example',
    'user create user1@corp.example',
    'sp create Expenses --reply-url https://expenses.example/signin --wait',
    'sync status',
  );
}
