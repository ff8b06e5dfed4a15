import { parse } from 'csv-parse/sync';
import { beforeAll, expect, it } from 'vitest';
import { createProgram } from '../../../apps/cli/src/program.js';
import { everyCommand } from '../../../apps/cli/src/testing/walk.js';
import { useSharedDeployment } from '../../support/shared-deployment.js';
import { Shell } from '../cli/shell.js';
import { furnishedTenant } from '../routes/furnished-tenant.js';

const deployment = useSharedDeployment();

const FORMULA = '=HYPERLINK("x"),@y';

const LISTS = everyCommand(createProgram()).filter(([, { options }]) =>
  options.some(({ long }) => long === '--csv'),
);

let shell: Shell;
/** What to give for each name of an argument. */
let given: Record<string, string>;

beforeAll(async () => {
  const { tenant, user, group, application, principal, template } =
    await furnishedTenant(deployment);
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
    ...{ role: template.displayName, rule: 'user.usageLocation -eq "NZ"' },
  };
}, 120_000);

it('has every command that takes --csv print a table in which nothing is a formula', async () => {
  let formulasSeen = 0;
  for (const [path, { registeredArguments }] of LISTS) {
    const values = registeredArguments
      .filter(({ required }) => required)
      .map((each) => given[each.name()] ?? expect.fail(`${path} needs a <${each.name()}> above.`));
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
