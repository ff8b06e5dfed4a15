import { expect, test } from 'vitest';
import { definitionAfter, type PolicyChanges } from '../deciders/policy-definition.js';
import {
  REGISTER_SECURITY_INFO,
  type AccessRules,
  type ConditionalAccessPolicy,
  type NamedLocation,
} from '../model/conditional-access.js';
import type { AccessAttempt } from './conditions.js';
import { controlsTogether, evaluateAccess } from './evaluate.js';
import { locksOut } from './lock-out.js';

type Conditions = PolicyChanges['conditions'];

const MFA: PolicyChanges = { grantControls: { builtInControls: ['mfa'] } };
const BLOCK: PolicyChanges = { grantControls: { builtInControls: ['block'] } };
const REGISTERING = { applications: { includeUserActions: [REGISTER_SECURITY_INFO] } };
const OUTSIDE = { locations: { includeLocations: ['All'], excludeLocations: ['AllTrusted'] } };

function policy(given: Conditions, rest = MFA) {
  const everything = {
    users: { includeUsers: ['All'] },
    applications: { includeApplications: ['All'] },
  };
  const conditions = { ...everything, ...given };
  const definition = definitionAfter(undefined, {
    displayName: 'P',
    state: 'enabled',
    conditions,
    ...rest,
  });
  return { id: 'policy', ...definition } as ConditionalAccessPolicy;
}

const locations = [
  { id: 'office', isTrusted: true, ipRanges: ['192.0.2.0/25', '2001:db8:1::/48'] },
  { id: 'cafe', isTrusted: false, ipRanges: ['198.51.100.7/32'] },
] as unknown as NamedLocation[];

const rulesOf = (...policies: ConditionalAccessPolicy[]): AccessRules => ({
  policies,
  locations,
  hasSecurityDefaults: false,
});

const user = { id: 'ann', isGuest: false, groupIds: ['staff'], roleTemplateIds: ['reader'] };
const attempt: AccessAttempt = {
  user,
  appIds: ['client', 'api'],
  channel: 'browser',
  ipAddress: '192.0.2.1',
};

test.each<[Conditions, Partial<AccessAttempt>, string]>([
  [{}, {}, ''],
  [{ users: { includeUsers: ['None'] } }, {}, 'users'],
  [{ users: { includeUsers: ['ann'] } }, {}, ''],
  [{ users: { includeUsers: ['bob'], includeGroups: ['staff'] } }, {}, ''],
  [{ users: { includeGroups: ['board'], includeRoles: ['writer'] } }, {}, 'users'],
  [{ users: { includeRoles: ['reader'] } }, {}, ''],
  [{ users: { includeUsers: ['ann'], excludeGroups: ['staff'] } }, {}, 'users'],
  [{ users: { includeUsers: ['All'], excludeRoles: ['reader'] } }, {}, 'users'],
  [{ users: { includeGroups: ['staff'], excludeUsers: ['ann'] } }, {}, 'users'],
  [{ users: { includeUsers: ['GuestsOrExternalUsers'] } }, {}, 'users'],
  [
    { users: { includeUsers: ['GuestsOrExternalUsers'] } },
    { user: { ...user, isGuest: true } },
    '',
  ],

  [{ applications: { includeApplications: ['None'] } }, {}, 'application'],
  [{ applications: { includeApplications: ['client'] } }, {}, ''],
  [{ applications: { includeApplications: ['api'], excludeApplications: ['client'] } }, {}, ''],
  [
    { applications: { includeApplications: ['api'], excludeApplications: ['api'] } },
    {},
    'application',
  ],
  [{ applications: { includeApplications: ['All'], excludeApplications: ['client'] } }, {}, ''],
  [
    { applications: { includeApplications: ['All'], excludeApplications: ['client', 'api'] } },
    { incidentalAppId: 'graph' },
    'application',
  ],
  [{ applications: { includeApplications: ['graph'] } }, { incidentalAppId: 'graph' }, ''],
  [REGISTERING, {}, 'userActions'],
  [REGISTERING, { appIds: [], isRegistering: true }, ''],
  [{}, { appIds: [], isRegistering: true }, 'application'],

  [{ clientAppTypes: ['browser'] }, {}, ''],
  [{ clientAppTypes: ['browser'] }, { channel: 'device' }, 'clientApps'],
  [{ clientAppTypes: ['other'] }, { channel: 'native' }, 'clientApps'],
  [{ clientAppTypes: ['other'] }, { channel: 'password' }, ''],
  [{ clientAppTypes: ['mobileAppsAndDesktopClients'] }, { channel: 'password' }, ''],
  [{ clientAppTypes: ['other'] }, { channel: undefined }, 'notEnoughInformation'],

  [OUTSIDE, {}, 'location'],
  [OUTSIDE, { ipAddress: '192.0.2.128' }, ''],
  [OUTSIDE, { ipAddress: '::ffff:192.0.2.1' }, 'location'],
  [OUTSIDE, { ipAddress: '2001:db8:1:2::3' }, 'location'],
  [OUTSIDE, { ipAddress: '2001:db8:2::3' }, ''],
  [OUTSIDE, { ipAddress: '198.51.100.7' }, ''],
  [OUTSIDE, { ipAddress: undefined }, 'notEnoughInformation'],
  [{ locations: { includeLocations: ['All'] } }, { ipAddress: undefined }, ''],
  [{ locations: { includeLocations: ['cafe'] } }, {}, 'location'],
  [{ locations: { includeLocations: ['cafe'] } }, { ipAddress: '198.51.100.7' }, ''],
  [{ ...OUTSIDE, users: { includeUsers: ['bob'] } }, {}, 'users,location'],
  [{ ...OUTSIDE, users: { includeUsers: ['bob'] } }, { ipAddress: undefined }, 'users'],
])('%j against %j gives the reasons "%s"', (conditions, differing, reasons) => {
  const [outcome] = evaluateAccess(rulesOf(policy(conditions)), { ...attempt, ...differing });
  const applies = reasons === '' || reasons === 'notEnoughInformation';
  expect([outcome!.reasons.join(), outcome!.applies]).toEqual([reasons, applies]);
});

test('all enforced policies count together, and no other does', () => {
  const every = (value: number, type: 'hours' | 'days') => ({
    sessionControls: { signInFrequency: { isEnabled: true, value, type } },
  });
  const rules = rulesOf(
    policy({}, every(1, 'days')),
    policy({}, every(2, 'hours')),
    policy({}, MFA),
    policy({}, { ...BLOCK, state: 'disabled' }),
    policy({}, { ...BLOCK, state: 'enabledForReportingButNotEnforced' }),
    policy(OUTSIDE, BLOCK),
  );
  expect(controlsTogether(evaluateAccess(rules, attempt))).toEqual({
    blocks: false,
    multiFactor: true,
    mustRegister: false,
    maxAgeMs: 7_200_000,
  });
});

test.each<[Partial<AccessAttempt>, string]>([
  [{}, 'multiFactor,mustRegister'],
  [{ user: { ...user, roleTemplateIds: [] }, channel: 'native' }, 'mustRegister'],
  [{ channel: 'password' }, 'blocks,multiFactor,mustRegister'],
  [{ channel: 'device' }, 'blocks,multiFactor,mustRegister'],
  [{ appIds: [], isRegistering: true }, ''],
])('security defaults ask of %j: %s', (differing, asked) => {
  const rules = { ...rulesOf(), hasSecurityDefaults: true };
  const controls = controlsTogether(evaluateAccess(rules, { ...attempt, ...differing }));
  expect(
    Object.entries(controls)
      .flatMap(([name, on]) => (on ? name : []))
      .join(),
  ).toBe(asked);
});

test.each([
  [[policy({}, BLOCK)], true, true],
  [[policy(OUTSIDE, BLOCK)], true, false],
  [[policy({}, MFA)], false, false],
  [[policy(REGISTERING, BLOCK)], false, false],
  [[policy({}, MFA), policy(REGISTERING, BLOCK)], false, true],
  [[policy({}, MFA), policy(REGISTERING, MFA)], false, true],
  [[policy({}, MFA), policy(REGISTERING, BLOCK)], true, false],
])('whether rules %# lock their author out', (policies, canShowSecondFactor, expected) => {
  expect(locksOut(rulesOf(...policies), { attempt, canShowSecondFactor })).toBe(expected);
});
