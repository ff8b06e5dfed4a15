import { readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import { parse } from 'csv-parse/sync';
import { expect, it } from 'vitest';
import writeXlsxFile from 'write-excel-file/node';
import { eventually } from '../../support/eventually.js';
import { useSharedDeployment } from '../../support/shared-deployment.js';
import { signInUrl, UserAgent } from '../../support/user-agent.js';
import { scratchFile, scratchFolder, Shell } from '../cli/shell.js';

const deployment = useSharedDeployment();

const rowsOf = (text: string) => parse<Record<string, string>>(text, { columns: true, bom: true });

it('imports a workbook once, and its export again, here or in another tenant', async () => {
  const tenant = await deployment.createTenant();
  const [shell, at] = [Shell.in(tenant), `@${tenant.domain}`];
  const sheet = await writeXlsxFile([
    ['Staff'],
    ['First Name', 'Surname', 'E-mail', 'Manager', 'Team', 'Phone', 'Start date', 'Active'],
    ['Zoë', 'Müller', `zoe${at}`, `ben${at}`, '=R&D; -x', '+44 1; +44 2', '31/01/2024', 'yes'],
    ['Ben', 'Sample', `ben${at}`, null, 'Sales, "East"', 555, '01/02/2024', 'no'],
    ['Cy', 'Sample', 'cy@elsewhere.example'],
  ]).toBuffer();
  const passwords = path.join(scratchFolder(), 'passwords.csv');
  const line = `user import ${scratchFile('hr.xlsx', sheet)} --map Team=department --passwords-file ${passwords} --no-must-change`;

  const dry = await shell.run(`${line} --dry-run`);
  expect(dry.stderr).toMatch(/^Surname +surname$/m);
  expect(dry.stdout).toContain('2 to create, 0 to update, 0 unchanged, 1 with errors.');
  const another = line.replace(passwords, scratchFile('notes.txt', 'Mine'));
  expect(await shell.refused(2, another)).toContain('is no file of first passwords');
  expect(await tenant.graph.list('/users')).toHaveLength(1);

  expect(await shell.refused(1, line)).toContain('error: row 5: elsewhere.example is not');
  expect(statSync(passwords).mode & 0o777).toBe(0o600);
  const kept = readFileSync(passwords, 'utf8');
  const { realm, replyUrls } = await tenant.createPrincipal();
  const url = signInUrl(deployment, { wtrealm: realm, wreply: replyUrls[0] });
  expect((await new UserAgent().signIn(url, rowsOf(kept)[0] as never)).wresult).toContain(
    `zoe${at}`,
  );
  expect(
    await tenant.graph.get(`/users/zoe${at}/manager?$select=employeeHireDate,accountEnabled`),
  ).toMatchObject({
    employeeHireDate: '2024-02-01T00:00:00Z',
    accountEnabled: false,
  });

  const latest = () => shell.json('events --limit 1');
  const before = await latest();
  expect((await shell.run(line)).stdout).toContain('0 created, 0 updated, 2 unchanged');
  const exported = await shell.text('user list --csv');
  expect(await shell.piping(exported).text('user import -')).toContain(
    '0 updated, 3 unchanged, 0 with',
  );
  expect([await latest(), readFileSync(passwords, 'utf8')]).toEqual([before, kept]);

  const other = await deployment.createTenant();
  const shown = await Shell.in(other)
    .piping(exported)
    .text(`user import - --domain ${other.domain}`);
  expect(shown).toMatch(new RegExp(`^password of zoe@${other.domain}: \\S{23}$`, 'm'));
  const comparable = (text: string) =>
    rowsOf(text.replaceAll(other.domain, tenant.domain)).map(({ id, ...row }) => row);
  expect(comparable(await Shell.in(other).text('user list --csv'))).toEqual(comparable(exported));

  await shell.text('user set zoe --job-title Buyer');
});

it('warns of a row whose user can be restored', async () => {
  const tenant = await deployment.createTenant();
  const { id, userPrincipalName } = await tenant.createUser();
  await tenant.graph.delete(`/users/${id}`);
  const shell = Shell.in(tenant).piping(`E-mail\n${userPrincipalName}\n`);
  const found = `${userPrincipalName} is among the deleted items, as ${id}.`;
  expect(await shell.run('user import - --dry-run')).toMatchObject({
    code: 0,
    stderr: expect.stringContaining(`warning: row 2: ${found} This row would make a second`),
  });
  expect((await shell.json('user import -')).warnings).toEqual([
    { row: 2, message: expect.stringContaining(`${found} This row made a second`) },
  ]);
});

it('has every password of a run that is killed, and the next run does the rest', async () => {
  const tenant = await deployment.createTenant();
  const names = Array.from({ length: 30 }, (_, at) => `u${at}@${tenant.domain}`);
  const passwords = path.join(scratchFolder(), 'passwords.csv');
  const line = `user import ${scratchFile('a.csv', `E-mail\n${names.join('\n')}\n`)} --passwords-file ${passwords} --no-must-change`;
  const program = Shell.in(tenant).start(line);
  const first = await eventually(() => tenant.graph.get(`/users/${names[0]}`));
  await program.stop('SIGKILL');

  // A request that was under way may still be stored, and its user then costs this run a row.
  await eventually(() => Shell.in(tenant).text(line));
  const kept = rowsOf(readFileSync(passwords, 'utf8'));
  expect(new Set(kept.map(({ userPrincipalName }) => userPrincipalName))).toEqual(new Set(names));
  expect(await tenant.graph.list('/users')).toHaveLength(31);
  const { realm, replyUrls } = await tenant.createPrincipal();
  const url = signInUrl(deployment, { wtrealm: realm, wreply: replyUrls[0] });
  expect((await new UserAgent().signIn(url, kept[0] as never)).wresult).toContain(first.id);
});
