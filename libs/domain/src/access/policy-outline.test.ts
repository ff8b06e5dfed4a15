import { expect, test } from 'vitest';
import { definitionAfter } from '../deciders/policy-definition.js';
import { GLOBAL_ADMINISTRATOR } from '../model/role-templates.js';
import {
  completeOutline,
  outlineChanges,
  outlineOf,
  parseFrequency,
  policyBodyOf,
  problemWithOutline,
  type PolicyOutline,
  type ShownPolicy,
} from './policy-outline.js';
import { POLICY_TEMPLATES } from './policy-templates.js';
import { knownEntry, policyInWords } from './policy-words.js';
import { verdictOf } from './what-if-words.js';

const outline = (parts: Partial<PolicyOutline>) =>
  completeOutline({ displayName: 'P', state: 'enabled', includeUsers: ['All'], ...parts });
const shown = (parts: Partial<PolicyOutline>) =>
  ({ id: 'p', ...policyBodyOf(outline(parts)) }) as ShownPolicy;

test.each<Partial<PolicyOutline>>([
  ...Object.values(POLICY_TEMPLATES),
  { signInFrequency: '30d', excludeLocations: ['x'], description: 'Why' },
  { signInFrequency: 'everyTime', includeUserActions: ['urn:user:registersecurityinfo'] },
])('the directory takes the outline %j, and shows the same', (parts) => {
  expect(problemWithOutline(outline(parts))).toBeUndefined();
  expect(definitionAfter(undefined, shown(parts)).displayName).toBe(outline(parts).displayName);
  expect(outlineOf(shown(parts))).toEqual(outline(parts));
});

test('an edit writes only what it changes', () => {
  const held = outline({ grant: 'mfa', excludeUsers: ['b', 'a'], excludeLocations: ['x'] });
  const wanted = outline({ grant: 'none', excludeUsers: ['a', 'b'], signInFrequency: '8h' });
  const signInFrequency = {
    isEnabled: true,
    frequencyInterval: 'timeBased',
    value: 8,
    type: 'hours',
  };
  expect(policyBodyOf(outlineChanges(held, wanted))).toStrictEqual({
    conditions: { locations: { includeLocations: [], excludeLocations: [] } },
    grantControls: null,
    sessionControls: { signInFrequency },
  });
  expect(policyBodyOf(outlineChanges(held, held))).toStrictEqual({});
});

test.each([
  ['8 Hours', '8h'],
  ['1d', '1d'],
  ['every-time', 'everyTime'],
  ['0h', undefined],
  ['366d', undefined],
  ['30m', undefined],
  ['8', undefined],
])('the frequency %j is %s', (text, frequency) => {
  expect(parseFrequency(text)).toBe(frequency);
});

test.each([
  ['user', 'all', 'All'],
  ['user', 'guests', 'GuestsOrExternalUsers'],
  ['group', 'All', undefined],
  ['role', 'global administrator', GLOBAL_ADMINISTRATOR],
  ['location', 'constructor', undefined],
] as const)('the %s %j is known as %s', (kind, text, entry) => {
  expect(knownEntry(kind, text)).toBe(entry);
});

test('a policy reads as words, with an id for what has no name', () => {
  const parts = { excludeUsers: ['gone'], excludeGroups: ['g'], excludeLocations: ['AllTrusted'] };
  const policy = outline({ ...parts, grant: 'mfa', signInFrequency: '1h' });
  expect(policyInWords(policy, new Map([['g', 'Sales']]))).toEqual({
    Who: 'All users, except user gone, Sales (group)',
    What: 'All applications',
    Where: 'Anywhere, except Trusted locations',
    Clients: 'Any client',
    Then: 'Require a second factor, and sign-in every hour',
  });
  expect(policyInWords(policy, new Map(), 1).Who).toBe('All users, except user gone and 1 more');
});

const result = (parts: Partial<PolicyOutline>, analysisReasons = 'notSet') => ({
  ...shown(parts),
  policyApplies: analysisReasons === 'notSet',
  analysisReasons,
});

test.each([
  [[result({ grant: 'mfa' }), result({ grant: 'block' })], /blocked/],
  [[result({ grant: 'block', state: 'enabledForReportingButNotEnforced' })], /^No policy/],
  [[result({ grant: 'block' }, 'users')], /^No policy/],
  [[result({ grant: 'block' }, 'notEnoughInformation')], /^Give an address/],
  [
    [result({ signInFrequency: '2d', grant: 'mfa' }), result({ signInFrequency: '30h' })],
    /use a second factor, and sign in every 30 hours/,
  ],
])('verdict %#', (results, sentence) => {
  expect(verdictOf(results, false).sentence).toMatch(sentence);
});
