import { parse } from 'csv-parse/sync';
import { beforeAll, expect, it } from 'vitest';
import { createProgram } from '../../../apps/cli/src/program.js';
import { everyCommand } from '../../../apps/cli/src/testing/walk.js';
import { useDeployment } from '../../support/deployment.js';
import { ScimTarget } from '../../support/scim-target.js';
import { Shell } from '../cli/shell.js';
import { furnishedTenant } from '../routes/furnished-tenant.js';

const deployment = useDeployment(['--allow-outbound', '127.0.0.1']);

const FORMULA = '=HYPERLINK("x"),@y';

const LISTS = everyCommand(createProgram()).filter(([, { options }]) =>
  options.some(({ long }) => long === '--csv'),
);

let shell: Shell;
/** What to give for each name of an argument, and for each flag that is required. */
let given: Record<string, string>;
let provisioned: string;

beforeAll(async () => {
  const target = await ScimTarget.start();
  const { tenant, user, group, application, principal, template, job } = await furnishedTenant(
    deployment,
    target,
  );
  provisioned = job.principal.id;
  const named = {
    users: user,
    groups: group,
    applications: application,
    servicePrincipals: principal,
  };
  for (const [collection, { id }] of Object.entries(named)) {
    await tenant.graph.patch(`/${collection}/${id}`, { displayName: FORMULA });
  }
  shell = Shell.in(tenant);
  given = {
    ...{ user: user.id, group: group.id, app: application.id, sp: principal.id },
    'user-or-application': user.id,
    '--from': '1',
    ...{ role: template.displayName, rule: 'user.usageLocation -eq "NZ"' },
  };
  return () => target.close();
}, 120_000);

it('has every command that takes --csv print a table in which nothing is a formula', async () => {
  let formulasSeen = 0;
  for (const [path, { registeredArguments, options }] of LISTS) {
    const known: typeof given = path.startsWith('provisioning ')
      ? { ...given, sp: provisioned }
      : given;
    const values = registeredArguments
      .filter(({ required }) => required)
      .map((each) => known[each.name()] ?? expect.fail(`${path} needs a <${each.name()}> above.`));
    for (const option of options.filter(({ mandatory }) => mandatory)) {
      const flag = option.long!;
      values.push(flag, known[flag] ?? expect.fail(`${path} needs a ${flag} above.`));
    }
    // The parser refuses a row that is longer or shorter than the header.
    const [header = [], ...rows] = parse(await shell.text(path, ...values, '--csv'), { bom: true });
    expect(header.length, path).toBeGreaterThan(0);
    const cells = rows.flat();
    expect(
      cells.filter((cell) => /^\s*[-=+@](?!\d+$)|\[object /.test(cell)),
      path,
    ).toEqual([]);
    if (cells.includes(`'${FORMULA}`)) formulasSeen++;
  }
  expect(formulasSeen).toBeGreaterThan(8);
}, 240_000);
