import { describe, expect, it } from 'vitest';
import { withCmdletsRespelt } from './cmdlets/arguments.js';
import { createProgram } from './program.js';
import { everyCommand, examplesOf, shellWords } from './testing/walk.js';

/** What a command line would run, and with which options. Nothing is run. */
async function parsed(words: string[]) {
  const program = createProgram();
  let result: { path: string; options: Record<string, unknown> } | undefined;
  for (const [path, command] of everyCommand(program)) {
    command.configureOutput({ writeErr: () => undefined });
    if (command.commands.length > 0) continue;
    command.action(() => void (result = { path, options: command.opts() }));
  }
  await program.parseAsync(withCmdletsRespelt(program, words), { from: 'user' });
  return result!;
}

it.each(everyCommand(createProgram()))(
  '`tenantry %s --help` has examples, and each is a valid use of it',
  async (path, command) => {
    const examples = examplesOf(command);
    expect(command.description()).not.toBe('');
    expect(examples).not.toEqual([]);
    for (const example of examples) {
      expect((await parsed(shellWords(example))).path.slice(0, path.length)).toBe(path);
    }
  },
);

it('gives --csv to every command that lists, and not together with --json', async () => {
  const lists = everyCommand(createProgram()).filter(
    ([path, command]) =>
      command.commands.length === 0 &&
      (/(^| )(list|events)$/.test(path) || /^List\b/.test(command.description())),
  );
  expect(lists.length).toBeGreaterThan(30);
  for (const [path, command] of lists) {
    const words = [...shellWords(examplesOf(command)[0]!).filter((w) => w !== '--json'), '--csv'];
    expect(await parsed(words)).toMatchObject({ path, options: { csv: true } });
  }
  await expect(parsed(['user', 'list', '--csv', '--json'])).rejects.toThrow('Give --csv or --json');
});

it.each([
  ['user get jo', 'user show'],
  ['user add jo', 'user create'],
  ['user disable jo', 'user disable'],
  ['users ls', 'user list'],
  ['group update Sales --description x', 'group set'],
  ['group member rm Sales jo', 'group member remove'],
  ['role get Readers', 'role show'],
  ['tenant new a.test', 'tenant create'],
  ['domain create a.test', 'domain add'],
  ['app remove Portal', 'app delete'],
  ['sp enable Wiki --wait', 'sp enable'],
  ['sp credential delete Wiki x', 'sp credential remove'],
])('`tenantry %s` runs `%s`', async (line, path) => {
  expect((await parsed(shellWords(line))).path).toBe(path);
});

it('does not delete a group for `group remove <group> <member>`', async () => {
  await expect(parsed(['group', 'remove', 'Sales', 'jo'])).rejects.toThrow('too many arguments');
});

describe("a cmdlet's command line", () => {
  it('may have any letter case, en dashes, short names and options before it', async () => {
    const line =
      '--tenant a.test set–MSOLserviceprincipal –appprincipalid x —Display:Wiki -AccountEnabled $False';
    expect(await parsed(shellWords(line))).toEqual({
      path: 'Set-MsolServicePrincipal',
      options: {
        tenant: 'a.test',
        AppPrincipalId: 'x',
        DisplayName: 'Wiki',
        AccountEnabled: false,
      },
    });
  });

  it.each([
    [['a/b,c/d'], ['a/b', 'c/d']],
    [
      ['a/b', 'c/d'],
      ['a/b', 'c/d'],
    ],
    [
      ['a/b,', 'c/d'],
      ['a/b', 'c/d'],
    ],
    [['@("a/b", "c/d")'], ['a/b', 'c/d']],
    [['@(“a/b”,“c/d”)'], ['a/b', 'c/d']],
    [['https://a.test/x,y,https://b.test/'], ['https://a.test/x,y', 'https://b.test/']],
    [['@()'], []],
  ])('reads the list %j', async (words, items) => {
    const { options } = await parsed([
      'Set-MsolServicePrincipal',
      '-Addresses',
      ...words,
      '--json',
    ]);
    expect(options).toEqual({ Addresses: items, json: true });
  });

  it('keeps values as they are, and does not take -Value for -V', async () => {
    const words = [
      'New-MsolServicePrincipal',
      '-Value',
      'AAAA',
      '-DisplayName',
      'East – West, "new"',
    ];
    expect((await parsed(words)).options).toEqual({
      Value: 'AAAA',
      DisplayName: 'East – West, "new"',
    });
    const pasted = ['New-MsolServicePrincipal', '-DisplayName', '“My', 'App”'];
    expect((await parsed(pasted)).options).toEqual({ DisplayName: 'My App' });
  });

  it.each([
    [['-Colour', 'red'], 'has no parameter -Colour'],
    [['-A', 'x'], '-A could be any of -AppPrincipalId, -Addresses, -AccountEnabled.'],
    [['-Addresses', ''], '-Addresses needs a value.'],
    [['-DisplayName', 'My', 'App'], 'Put quotes around "My App".'],
    [['-Usage', 'Sign'], '"Sign" is not one of Verify.'],
  ])('refuses %j', async (words, message) => {
    await expect(parsed(['New-MsolServicePrincipal', ...words])).rejects.toThrow(message);
  });
});
