import { beforeAll, expect, test } from 'vitest';
import { GLOBAL_ADMINISTRATOR } from '#domain';
import {
  addPolicy,
  BLOCK,
  EVERY_TIME,
  LOCATIONS,
  MFA,
  newLocation,
  SECURITY_DEFAULTS,
} from '../../support/policies.js';
import { useSharedDeployment } from '../../support/shared-deployment.js';
import {
  expected,
  INTERACTIVE,
  registerApplications,
  tryAll,
  waysIn,
  type Applications,
} from './ways-in.js';

const deployment = useSharedDeployment();
let apps: Applications;
beforeAll(async () => {
  apps = await registerApplications(await deployment.createTenant());
});

type User = { id: string };
const policyFor = ({ id }: User, controls: object, conditions: object = {}) =>
  addPolicy(apps.tenant, controls, { users: { includeUsers: [id] }, ...conditions });
const blockApps = (user: User, includeApplications: string[], excludeApplications: string[] = []) =>
  policyFor(user, BLOCK, { applications: { includeApplications, excludeApplications } });
const locationOf = async (...ranges: string[]) =>
  (await apps.tenant.applied.post(LOCATIONS, newLocation(ranges))).id;
const outside = (id: string) => ({
  locations: { includeLocations: ['All'], excludeLocations: [id] },
});

const SAML = 'saml samlLaunch samlPassive';
const BY_PASSWORD = 'password refreshPassword';
const BY_DEVICE = 'deviceLogin device refreshDevice';
const NOT_IN_A_BROWSER = `authorizeNative refreshNative ${BY_DEVICE} ${BY_PASSWORD}`;
const LOOPBACK = ['127.0.0.0/8', '::1/128'];

// Each user has their session, codes and tokens before the policy is made.
test.each<[string, (user: User) => Promise<unknown>, string, Record<string, string>?]>([
  [
    'policies that are disabled, report only, or exclude the address',
    async (user) => {
      await policyFor(user, { ...BLOCK, state: 'disabled' });
      await policyFor(user, BLOCK, outside(await locationOf(...LOOPBACK)));
      for (const controls of [BLOCK, MFA, EVERY_TIME]) {
        await policyFor(user, { ...controls, state: 'enabledForReportingButNotEnforced' });
      }
    },
    'token',
  ],
  [
    'a block beside a second factor',
    (user) => Promise.all([policyFor(user, MFA), policyFor(user, BLOCK)]),
    '53003',
  ],
  [
    'a block on a group that the user joins through another',
    async (user) => {
      const [inner, outer] = [await apps.tenant.createGroup(), await apps.tenant.createGroup()];
      await addPolicy(apps.tenant, BLOCK, { users: { includeGroups: [outer.id] } });
      await apps.tenant.addMember(`/groups/${outer.id}`, inner.id);
      await apps.tenant.addMember(`/groups/${inner.id}`, user.id);
    },
    '53003',
  ],
  [
    'a block on the client',
    (user) => blockApps(user, [apps.client.appId]),
    '53003',
    { [SAML]: 'token' },
  ],
  [
    'a block on all but the client',
    (user) => blockApps(user, ['All'], [apps.client.appId]),
    '53003',
    { wsfed: 'token' },
  ],
  [
    'a block on the resource',
    (user) => blockApps(user, [apps.api.appId]),
    '53003',
    { [`wsfed ${SAML}`]: 'token' },
  ],
  [
    'a block outside a location, which then moves',
    async (user) => {
      const id = await locationOf(...LOOPBACK);
      await policyFor(user, BLOCK, outside(id));
      await apps.tenant.applied.patch(`${LOCATIONS}/${id}`, newLocation(['192.0.2.0/24']));
    },
    '53003',
  ],
  [
    'a block on browsers',
    (user) => policyFor(user, BLOCK, { clientAppTypes: ['browser'] }),
    '53003',
    { [NOT_IN_A_BROWSER]: 'token' },
  ],
  [
    'a block on native clients',
    (user) => policyFor(user, BLOCK, { clientAppTypes: ['mobileAppsAndDesktopClients'] }),
    'token',
    { [NOT_IN_A_BROWSER]: '53003' },
  ],
  [
    'a block on legacy clients',
    (user) => policyFor(user, BLOCK, { clientAppTypes: ['other'] }),
    'token',
    { [BY_PASSWORD]: '53003' },
  ],
  [
    'a second factor for a role that the user is given',
    async (user) => {
      await addPolicy(apps.tenant, MFA, { users: { includeRoles: [GLOBAL_ADMINISTRATOR] } });
      await apps.tenant.addMember(
        `/directoryRoles(roleTemplateId='${GLOBAL_ADMINISTRATOR}')`,
        user.id,
      );
    },
    '50076',
    { [INTERACTIVE]: 'enrol' },
  ],
  [
    'a sign-in every time',
    (user) => policyFor(user, EVERY_TIME),
    '70043',
    // These go on from a sign-in of a moment ago. lifetimes.test.ts has them fail later.
    {
      [INTERACTIVE]: 'password',
      'code codeForAnotherResource device password onBehalfOf': 'token',
    },
  ],
])('%s', async (_name, tighten, usual, exceptions) => {
  const user = await apps.tenant.createUser();
  const ways = await waysIn(apps, user);
  await tighten(user);
  expect(await tryAll(ways)).toEqual(expected(ways, usual, exceptions));
});

test('security defaults, even while SYNC holds back grants', async () => {
  const own = await registerApplications(await deployment.createTenant());
  const ways = await waysIn(own, await own.tenant.createUser());
  await own.tenant.setDelay('1h');
  await own.tenant.applied.patch(SECURITY_DEFAULTS, { isEnabled: true });
  const exceptions = { [INTERACTIVE]: 'enrol', [`${BY_DEVICE} ${BY_PASSWORD}`]: '530035' };
  expect(await tryAll(ways)).toEqual(expected(ways, '50079', exceptions));
  expect((await own.tenant.requestToken(own.tenant.client)).status).toBe(200);
});
