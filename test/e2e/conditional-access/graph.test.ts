import { randomUUID } from 'node:crypto';
import { beforeAll, expect, test } from 'vitest';
import { GLOBAL_ADMINISTRATOR, REGISTER_SECURITY_INFO } from '#domain';
import {
  addPolicy,
  BLOCK,
  HOURLY,
  LOCATIONS,
  MFA,
  newLocation,
  newPolicy,
  POLICIES,
  SECURITY_DEFAULTS,
  WHAT_IF,
} from '../../support/policies.js';
import { useSharedDeployment } from '../../support/shared-deployment.js';
import type { TestTenant } from '../../support/tenant.js';

const deployment = useSharedDeployment();
let tenant: TestTenant;
beforeAll(async () => {
  tenant = await deployment.createTenant();
});

async function refusalOf(method: string, path: string, json?: object, of = tenant) {
  const { status, body } = await of.graph.send(method, path, json);
  return `${status} ${body?.error?.message}`;
}

test("a policy as Terraform's provider writes it is stored, read back and replaced", async () => {
  const office = await tenant.graph.post(LOCATIONS, newLocation(['192.0.2.0/24', '2001:DB8::/32']));
  expect(office).toMatchObject({
    '@odata.type': '#microsoft.graph.ipNamedLocation',
    ipRanges: [
      { '@odata.type': '#microsoft.graph.iPv4CidrRange', cidrAddress: '192.0.2.0/24' },
      { '@odata.type': '#microsoft.graph.iPv6CidrRange', cidrAddress: '2001:DB8::/32' },
    ],
  });
  const conditions = {
    applications: {
      includeApplications: ['All'],
      excludeApplications: [],
      includeUserActions: [],
      applicationFilter: null,
    },
    users: {
      includeUsers: ['All'],
      excludeUsers: ['GuestsOrExternalUsers'],
      includeGroups: [],
      includeGuestsOrExternalUsers: null,
    },
    clientAppTypes: ['all'],
    locations: { includeLocations: ['All'], excludeLocations: [office.id] },
    ...{ clientApplications: null, devices: null, platforms: null },
    ...{ servicePrincipalRiskLevels: [], signInRiskLevels: [], userRiskLevels: [] },
  };
  const grantControls = {
    ...MFA.grantControls,
    authenticationStrength: null,
    customAuthenticationFactors: [],
    termsOfUse: [],
  };
  const signInFrequency = {
    ...{ isEnabled: true, type: 'hours', value: 10, frequencyInterval: 'timeBased' },
    authenticationType: 'primaryAndSecondaryAuthentication',
  };
  const written = {
    '@odata.type': '#microsoft.graph.conditionalAccessPolicy',
    ...{ displayName: 'Outside', state: 'disabled', conditions, grantControls },
    sessionControls: {
      applicationEnforcedRestrictions: { isEnabled: false },
      disableResilienceDefaults: false,
      signInFrequency,
    },
  };
  const path = `${POLICIES}/${(await tenant.graph.post(POLICIES, written)).id}`;
  const read = await tenant.graph.get(path);
  expect(read).toMatchObject({ conditions, grantControls, sessionControls: { signInFrequency } });

  await tenant.graph.patch(path, read);
  expect(await tenant.graph.get(path)).toEqual(read);
  expect(await refusalOf('DELETE', `${LOCATIONS}/${office.id}`)).toMatch(/^400 .*'Outside'/);
  await tenant.graph.patch(path, {
    ...written,
    conditions: { ...conditions, locations: null },
    sessionControls: null,
  });
  expect(await tenant.graph.get(path)).toMatchObject({
    conditions: { locations: null },
    sessionControls: null,
    modifiedDateTime: expect.any(String),
  });
  await tenant.graph.delete(`${LOCATIONS}/${office.id}`);
  await tenant.graph.delete(path);
  expect(await refusalOf('GET', path)).toMatch(/^404/);
});

test.each([[{ isEnabled: false }], [null]])(
  'a PATCH with %j turns the frequency off',
  async (off) => {
    for (const controls of [HOURLY, { ...HOURLY, ...MFA }]) {
      const path = `${POLICIES}/${(await addPolicy(tenant, controls)).id}`;
      await tenant.graph.patch(path, { sessionControls: { signInFrequency: off } });
      await tenant.graph.patch(path, {
        conditions: { users: { excludeRoles: [GLOBAL_ADMINISTRATOR] } },
      });
      expect(await tenant.graph.get(path)).toMatchObject({
        sessionControls: null,
        conditions: { users: { includeUsers: ['All'], excludeRoles: [GLOBAL_ADMINISTRATOR] } },
      });
    }
  },
);

const UNKNOWN = randomUUID();
const frequency = (signInFrequency: object) => ({ sessionControls: { signInFrequency } });

test.each<[object, object, RegExp]>([
  [MFA, { locations: { includeLocations: [UNKNOWN] } }, /1040.*no named location/],
  [MFA, { users: { includeGroups: [UNKNOWN] } }, /1007.*no group/],
  [MFA, { users: { excludeUsers: ['GuestsOrExternalUsers'] } }, /1007.*needs includeUsers/],
  [MFA, { users: { includeUsers: ['All', 'None'] } }, /1007.*None/],
  [
    MFA,
    { users: { includeRoles: Array.from({ length: 500 }, () => randomUUID()) } },
    /limit of 500/,
  ],
  [MFA, { applications: { includeApplications: ['Office365'] } }, /1007.*'Office365'/],
  [
    MFA,
    {
      applications: { includeApplications: ['All'], includeUserActions: [REGISTER_SECURITY_INFO] },
    },
    /1007.*either/,
  ],
  [MFA, { clientAppTypes: ['exchangeActiveSync'] }, /1007.*'exchangeActiveSync'/],
  [MFA, { signInRiskLevels: ['high'] }, /1007.*signInRiskLevels/],
  [MFA, { platforms: { includePlatforms: ['android'] } }, /1007.*platforms/],
  [{}, {}, /1007.*needs grantControls/],
  [{ grantControls: { builtInControls: ['compliantDevice'] } }, {}, /1007.*'compliantDevice'/],
  [{ grantControls: { builtInControls: ['mfa', 'block'] } }, {}, /1007.*block beside mfa/],
  [
    { ...MFA, sessionControls: { persistentBrowser: { isEnabled: true } } },
    {},
    /persistentBrowser/,
  ],
  [frequency({ isEnabled: true, value: 1 }), {}, /1007.*a value and a type/],
  [
    frequency({ isEnabled: true, authenticationType: 'secondaryAuthentication' }),
    {},
    /authenticationType/,
  ],
])('bad policy %# is refused by name', async (controls, conditions, words) => {
  const refusal = await refusalOf('POST', POLICIES, newPolicy(controls, conditions));
  expect([refusal.slice(0, 3), refusal]).toEqual(['400', expect.stringMatching(words)]);
});

test("an object's id is not taken for an appId or a role's template", async () => {
  const { id } = await tenant.createPrincipal();
  for (const conditions of [
    { applications: { includeApplications: [id] } },
    { users: { includeRoles: [id] } },
  ]) {
    expect(await refusalOf('POST', POLICIES, newPolicy(MFA, conditions))).toMatch(
      /is an object's id/,
    );
  }
});

test('a location needs plain, narrow ranges, and is found by its name', async () => {
  for (const range of [
    '0.0.0.0/0',
    '10.0.0.0/7',
    '10.1/16',
    '010.0.0.0/8',
    '192.0.2.1',
    '::ffff:10.0.0.0/104',
  ]) {
    expect(await refusalOf('POST', LOCATIONS, newLocation([range])), range).toMatch(
      /^400 .*cidrAddress/,
    );
  }
  const country = { '@odata.type': '#microsoft.graph.countryNamedLocation', displayName: 'Abroad' };
  expect(await refusalOf('POST', LOCATIONS, country)).toMatch(/^400 .*countryNamedLocation/);
  const add = () => tenant.graph.post(LOCATIONS, newLocation(['10.0.0.0/8']));
  const [first, second] = [await add(), await add()];
  const idsAt = async (query: string) =>
    (await tenant.graph.list(`${LOCATIONS}?${query}`)).map(({ id }) => id);
  expect(await idsAt(`$filter=displayName eq '${second.displayName}'`)).toEqual([second.id]);
  expect((await idsAt('$top=1')).sort()).toEqual([first.id, second.id].sort());
});

test('security defaults start off, and are never on beside a policy', async () => {
  const own = await deployment.createTenant();
  expect((await own.graph.get(SECURITY_DEFAULTS)).isEnabled).toBe(false);
  const path = `${POLICIES}/${(await addPolicy(own, MFA)).id}`;
  expect(await refusalOf('PATCH', SECURITY_DEFAULTS, { isEnabled: true }, own)).toMatch(
    /^400 .*beside/,
  );
  await own.graph.patch(path, { state: 'disabled' });
  await own.graph.patch(SECURITY_DEFAULTS, { isEnabled: true });
  expect((await own.graph.get(SECURITY_DEFAULTS)).isEnabled).toBe(true);
  expect(await refusalOf('PATCH', path, { state: 'enabled' }, own)).toMatch(
    /^400 Security defaults are on/,
  );
});

test('What If goes by nested groups and the address, and says why a policy does not apply', async () => {
  const own = await deployment.createTenant();
  const [user, inner, outer] = await Promise.all([
    own.createUser(),
    own.createGroup(),
    own.createGroup(),
  ]);
  await own.addMember(`/groups/${inner.id}`, user.id);
  await own.addMember(`/groups/${outer.id}`, inner.id);
  await own.graph.post(LOCATIONS, newLocation(['192.0.2.0/24'], true));
  const outside = await addPolicy(own, BLOCK, {
    users: { includeGroups: [outer.id] },
    locations: { includeLocations: ['All'], excludeLocations: ['AllTrusted'] },
  });
  await addPolicy(own, MFA, { users: { includeRoles: [GLOBAL_ADMINISTRATOR] } });
  const whatIf = async (ipAddress?: string, appliedPoliciesOnly = false) => {
    const { value } = await own.graph.post(WHAT_IF, {
      signInIdentity: { '@odata.type': '#microsoft.graph.userSignIn', userId: user.id },
      signInContext: { includeApplications: [UNKNOWN] },
      signInConditions: { ipAddress, clientAppType: 'browser' },
      appliedPoliciesOnly,
    });
    return value;
  };
  const reasonsFrom = async (address?: string) =>
    (await whatIf(address)).map((each: any) => each.analysisReasons);
  expect(await whatIf('203.0.113.9', true)).toMatchObject([
    { id: outside.id, policyApplies: true, analysisReasons: 'notSet', ...BLOCK },
  ]);
  expect(await reasonsFrom('192.0.2.9')).toEqual(['location', 'users']);
  expect(await reasonsFrom()).toEqual(['notEnoughInformation', 'users']);
});
