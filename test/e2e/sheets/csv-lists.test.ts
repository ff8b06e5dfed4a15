import { parse } from 'csv-parse/sync';
import { expect, it } from 'vitest';
import { useSharedDeployment } from '../../support/shared-deployment.js';
import { Shell } from '../cli/shell.js';

const deployment = useSharedDeployment();

it('prints lists as CSV in which nothing is a formula, an empty one with its header', async () => {
  const tenant = await deployment.createTenant();
  const shell = Shell.in(tenant);
  const rows = async (line: string) =>
    parse(await shell.text(`${line} --csv`), { columns: true, bom: true });
  await shell.text('user create zoe --job-title', '=HYPERLINK("x")', '--surname', 'Müller, Jr');
  await shell.text('group create', '@Sales');

  expect(await rows('user list')).toContainEqual(
    expect.objectContaining({
      userPrincipalName: `zoe@${tenant.domain}`,
      surname: 'Müller, Jr',
      jobTitle: `'=HYPERLINK("x")`,
      accountEnabled: 'true',
    }),
  );
  expect(await rows('group list')).toMatchObject([{ name: "'@Sales" }]);
  expect(await rows('events --limit 1')).toMatchObject([{ event: 'GroupCreated' }]);
  expect(await shell.text('policy list --csv')).toBe('name,state,who,what,where,clients,then\n');
  expect(await shell.refused(2, 'user show zoe --csv')).toContain("unknown option '--csv'");
});
