import type { Command } from 'commander';

/** Ends the command's help with examples, each given without the leading `tenantry`. */
export function withExamples(command: Command, ...examples: string[]): Command {
  const lines = examples.map((example) => `  tenantry ${example}`);
  return command.addHelpText('after', `\nExamples:\n${lines.join('\n')}`);
}
