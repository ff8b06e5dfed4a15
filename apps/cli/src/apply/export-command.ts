import type { Command } from 'commander';
import { Failure, note, printable, printData } from '#terminal';
import { defineCommand, HEADINGS } from '../invocation/define.js';

export function addExport(program: Command): void {
  defineCommand(
    program,
    {
      usage: 'export',
      about: 'Write a tenant as a file for `apply`, without its secrets',
      heading: HEADINGS.directory,
      examples: ['export --tenant corp.example > directory.yaml', 'export --json'],
    },
    async ({ connection, options }) => {
      const { exportTenant, problemsInExport } = await import('#apply');
      const format = options.json ? 'json' : 'yaml';
      const { text, omissions } = await exportTenant(connection, { format });
      printData(text);
      for (const each of omissions) note(printable(`not in the file: ${each}`));
      const problems = await problemsInExport(text);
      if (problems.length === 0) return;
      const heading = 'The file is whole, but apply will refuse it until you correct these:';
      throw new Failure([heading, ...problems.map(printable)].join('\n'));
    },
  );
}
