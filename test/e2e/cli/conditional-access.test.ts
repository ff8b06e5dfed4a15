import { expect, it } from 'vitest';
import { GLOBAL_ADMINISTRATOR } from '#domain';
import { eventually } from '../../support/eventually.js';
import { addPolicy, BLOCK, MFA, POLICIES } from '../../support/policies.js';
import { useSharedDeployment } from '../../support/shared-deployment.js';
import { unique } from '../../support/tenant.js';
import { signInUrl, UserAgent } from '../../support/user-agent.js';
import { scratchFile, Shell } from './shell.js';

const deployment = useSharedDeployment();

it('writes a policy by names, tries it, and deletes it', async () => {
  const tenant = await deployment.createTenant();
  const shell = Shell.in(tenant);
  const { userPrincipalName: user } = await tenant.createUser();
  const group = await tenant.createGroup({ displayName: 'Travellers' });
  const { appId } = await tenant.createPrincipal({ displayName: 'Expenses' });
  expect((await shell.run('policy list')).stderr).toContain('nor are security defaults');
  const office = await shell.json('location create Office --range 192.0.2.0/24');
  const flags = '--user all --exclude-group Travellers --app Expenses --exclude-location office';
  expect(await shell.json(`policy create Away ${flags} --grant mfa`)).toMatchObject({
    state: 'enabledForReportingButNotEnforced',
    conditions: {
      users: { includeUsers: ['All'], excludeGroups: [group.id] },
      applications: { includeApplications: [appId] },
      locations: { includeLocations: ['All'], excludeLocations: [office.id] },
    },
  });
  const whatIf = (more = '') => shell.text(`policy what-if ${user} --app Expenses ${more}`.trim());
  expect(await whatIf('--ip 198.51.100.1')).toMatch(/^No policy.*Away +Yes, but it only reports/s);
  await shell.text('policy enable away');
  expect(await whatIf('--ip 198.51.100.1')).toMatch(/^The user would have to use a second factor/);
  expect(await whatIf('--ip 192.0.2.1')).toContain('No: it is not for this address');
  expect(await whatIf()).toMatch(/^Give an address/);

  await shell.text(`policy set Away --add --exclude-user ${user} --sign-in-frequency 8h`);
  expect(await shell.text('policy show Away')).toMatch(
    new RegExp(`Who +All users, except ${user}, Travellers \\(group\\)\nWhat +Expenses\n.*Office`),
  );
  await shell.text('policy set Away --remove --exclude-group Travellers --grant none');
  expect(await shell.text('policy list')).toMatch(/On +All users, except \S+ +Exp.*every 8 hours/);

  expect(await shell.refused(2, 'policy set Away --remove --app Expenses')).toContain('widen');
  expect(await shell.refused(2, 'policy create X --grant mfa')).toContain('must include');
  expect(await shell.refused(1, 'policy set Away --role Wizard')).toContain('no role "Wizard"');
  expect(await shell.refused(1, 'location delete Office --yes')).toContain('names this location');
  expect(await shell.refused(1, 'security-defaults enable')).toContain('Away');
  await shell.refused(2, 'policy delete Away');
  await shell.text('policy delete Away --yes');
  await shell.text('location set Office --trusted --range 2001:db8::/32');
  expect(await shell.text('location list')).toMatch(/Office +yes +2001:db8::\/32/);
  await shell.text('location delete Office --yes');
  await shell.text('security-defaults enable');
  expect(await whatIf()).toMatch(/^Security defaults decide/);
  const made = await shell.json('policy create Roles --template administrators --state off');
  expect(made.conditions.users.includeRoles).toContain(GLOBAL_ADMINISTRATOR);
});

it("lists a sign-in's address, methods and policies", async () => {
  const tenant = await deployment.createTenant();
  const [user, { realm }] = [await tenant.createUser(), await tenant.createPrincipal()];
  const { displayName } = await addPolicy(tenant, BLOCK);
  await new UserAgent().signIn(signInUrl(deployment, { tenant: tenant.id, wtrealm: realm }), user);
  const row = `AADSTS53003 +${user.userPrincipalName} .* (127\\.0\\.0\\.1|::1) +password +${displayName} \\(not met\\)`;
  await eventually(async () =>
    expect(await Shell.in(tenant).text('sign-ins --failures --user', user.id)).toMatch(RegExp(row)),
  );
});

async function applying(domain: string, body: string, flags = '') {
  const file = scratchFile('directory.yaml', `tenants:\n  - domain: ${domain}\n${body}`);
  const { changes } = await Shell.of(deployment).json(`apply ${flags}`.trim(), file);
  return changes.map(({ action, what }: any) => `${action} ${what}`);
}

it('applies policies by names, in an order that works, and only once', async () => {
  const domain = `${unique('t')}.test`;
  const file = (state: string, more = '') => `
    securityDefaults: ${state === 'off'}
    conditionalAccessPolicies:
      - displayName: Away
        state: ${state}
        includeGroups: [Sales]
        includeRoles: [Global Administrator]
        includeApplications: [Wiki, Tenantry Console]
        excludeLocations: [Office]
        grant: mfa
        ${more}
    namedLocations:
      - { displayName: Office, ipRanges: [198.51.100.0/24, 192.0.2.0/24] }
    groups: [{ displayName: Sales }]
    servicePrincipals: [{ displayName: Wiki }]
`;
  const first = file('off', `excludeUsers: [admin@${domain}]`);
  const planned = await applying(domain, first, '--dry-run');
  expect(planned.slice(-3)).toEqual([
    'create named location Office',
    'create policy Away',
    `update tenant ${domain}: securityDefaults`,
  ]);
  expect(await applying(domain, first)).toEqual(planned);
  expect(await applying(domain, first)).toEqual([]);

  const second = file('on', 'signInFrequency: 7d');
  expect(await applying(domain, second)).toEqual([
    `update tenant ${domain}: securityDefaults`,
    'update policy Away: state, excludeUsers, signInFrequency',
  ]);
  expect(await applying(domain, second)).toEqual([]);
  expect(await Shell.of(deployment).text('policy show Away --tenant', domain)).toMatch(
    /Who +Sales \(group\), Global Administrator \(role\)\nWhat +Wiki, Tenantry Console\n/,
  );
});

it("reports all of a file's problems with policies, and changes nothing", async () => {
  const tenant = await deployment.createTenant();
  const { displayName } = await addPolicy(tenant, MFA);
  const file = scratchFile(
    'directory.yaml',
    `tenants:
  - domain: ${tenant.domain}
    securityDefaults: true
    conditionalAccessPolicies:
      - { displayName: A, state: off, includeGroups: [Nobody], grant: mfa }
      - { displayName: B, state: off, includeUsers: [All], includeLocations: [Moon], grant: block }
      - { displayName: C, state: off, includeUsers: [All] }
`,
  );
  const problems = await Shell.of(deployment).refused(1, 'apply', file);
  for (const line of [`3: .*${displayName}`, '5: .*Nobody', '6: .*Moon', '7: .*must require']) {
    expect(problems).toMatch(new RegExp(`yaml:${line}`));
  }
  expect(await tenant.graph.list(POLICIES)).toHaveLength(1);
});
