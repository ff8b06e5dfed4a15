import type { Command, Option } from 'commander';
import { csvOption, loadCsvPrinter } from './csv.js';
import type { GlobalOptions } from './global-options.js';
import { examplesText, withExamples } from './help.js';
import { Invocation } from './invocation.js';
import { withScope, type Scope } from './scopes.js';

export interface Definition {
  /** The name and arguments, such as `show <user>`. */
  readonly usage: string;
  readonly about: string;
  readonly aliases?: readonly string[];
  readonly options?: readonly Option[];
  /** The heading that it stands under in `tenantry --help`. */
  readonly heading?: string;
  /** A command that does not obey every global flag must say so here. */
  readonly scope?: Scope;
  /** A command that lists takes `--csv`. By default, it is one whose `about` starts with "List". */
  readonly lists?: boolean;
}

export const HEADINGS = {
  directory: 'The directory:',
  operating: 'SYNC, keys and the log:',
  cmdlets: 'The MSOnline cmdlets:',
} as const;

const firstExamples = new WeakMap<Command, string>();

function declare(parent: Command, definition: Definition): Command {
  const { usage, about, aliases = [], options = [], heading, scope } = definition;
  const command = parent.command(usage).description(about).aliases(aliases);
  for (const option of options) command.addOption(option);
  if (scope) withScope(command, scope);
  return heading ? command.helpGroup(heading) : command;
}

/** A command that only holds others. Its help ends with the first example of each. */
export function defineGroup(parent: Command, definition: Definition): Command {
  const group = declare(parent, definition).helpCommand(false);
  return group.addHelpText('after', () =>
    examplesText(group.commands.flatMap((command) => firstExamples.get(command) ?? [])),
  );
}

/** A variadic argument comes last, and its values follow the others one by one. */
export function defineCommand<Options = object>(
  parent: Command,
  definition: Definition & { readonly examples: readonly [string, ...string[]] },
  run: (call: Invocation<Options>, ...values: string[]) => Promise<void>,
): Command {
  const command = withExamples(declare(parent, definition), ...definition.examples);
  for (const each of [command, parent]) {
    if (!firstExamples.has(each)) firstExamples.set(each, definition.examples[0]);
  }
  if (definition.lists ?? definition.about.startsWith('List ')) command.addOption(csvOption());
  return command.action(async () => {
    const options = command.opts<Options & GlobalOptions & { csv?: boolean }>();
    const printCsv = options.csv ? await loadCsvPrinter() : undefined;
    await run(new Invocation<Options>(options, printCsv), ...command.args);
  });
}
