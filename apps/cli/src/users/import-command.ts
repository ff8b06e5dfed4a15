import { Option, type Command } from 'commander';
import { defineCommand } from '../invocation/define.js';
import { repeatable } from '../invocation/flags.js';
import type { ImportOptions } from './import-users.js';

export function addImport(users: Command): void {
  defineCommand<ImportOptions>(
    users,
    {
      usage: 'import <file>',
      about: "Create and update users from CSV, xlsx or Entra's bulk template; - is standard input",
      options: [
        new Option('--dry-run', 'show the columns, the changes and the errors, but change nothing'),
        new Option('--passwords-file <file>', 'add first passwords to it as CSV, and print none'),
        repeatable(
          '--map <heading=property>',
          'say what a column holds; with no property, leave it out',
        ),
        new Option('--domain <domain>', 'put every user name in this domain'),
        new Option('--date-order <order>', 'for dates such as 01/02/2030').choices(['dmy', 'mdy']),
        new Option('--sheet <name>', 'the worksheet to read'),
        new Option('--encoding <name>', 'of a file that is not Unicode (default: windows-1252)'),
        new Option('--no-must-change', 'new users may keep their first passwords'),
      ],
      examples: [
        'user import people.csv --dry-run',
        'user import people.xlsx --passwords-file passwords.csv --map "Team=department"',
      ],
    },
    async (call, file) => (await import('./import-users.js')).importUsers(call, file),
  );
}
