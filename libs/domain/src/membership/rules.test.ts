import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Refusal } from '../deciders/refusal.js';
import type { User } from '../model/people.js';
import { explainRule, meetsRule } from './evaluate-rule.js';
import { parseRule } from './parse-rule.js';
import { OWN_TO_CHANGE, RULE_PROPERTIES } from './rule-properties.js';

const [ID, BOSS] = ['aaaaaaaa-0000-4000-8000-000000000001', 'bbbbbbbb-0000-4000-8000-000000000002'];
const user = {
  id: ID,
  accountEnabled: true,
  displayName: 'Zoë "Z" O\'Neil',
  department: 'Sales',
  jobTitle: '"Boss"',
  employeeId: '42',
  officeLocation: 'North',
  otherMails: ['zoe@home.test', 'z@club.test'],
  employeeHireDate: '2020-06-10T08:00:00Z',
  onPremisesExtensionAttributes: { extensionAttribute15: 'Blue' },
} as unknown as User;
const finds = (pattern: string, text: string) => new RegExp(pattern, 'i').test(text);
const facts = { user, managerId: BOSS, finds };

const [YES, NO] = ['user.department -eq "Sales"', 'user.department -eq "Legal"'];

test.each([
  ['user.department -eq "SALES"', true],
  ["(USER.Department –EQ 'sales')", true],
  ['user.department ne "Sales"', false],
  ['user.department -startsWith "sal"', true],
  ['user.department -notStartsWith "sal"', false],
  ['user.department -endsWith "les"', true],
  ['user.department -notEndsWith "sal"', true],
  ['user.department -contains "ale"', true],
  ['user.department -notContains "ale"', false],
  ['user.department -match "^S.*S$"', true],
  ['user.department -notMatch "\\D"', false],
  ['user.department -in ["Legal","sales"]', true],
  ['user.department -notIn ["Legal", "sales"]', false],
  ['user.employeeId -in [41, 42]', true],
  ['user.city -eq null', true],
  ['user.city -eq $null', true],
  ['user.city -eq "null"', false],
  ['user.objectId -ne null', true],
  ['user.city -ne "Oslo"', true],
  ['user.city -notContains "Oslo"', true],
  ['user.city -match ".*"', false],
  ['user.displayName -eq "ZOË `"Z`" O\'\'Neil"', true],
  ["user.displayName -endsWith 'O''Neil'", true],
  ['user.jobTitle -eq `"Boss`"', true],
  ['user.accountEnabled -eq True', true],
  ['user.accountEnabled -eq "false"', false],
  ['user.dirSyncEnabled -eq false', false],
  ['user.dirSyncEnabled -ne true', true],
  ['user.physicalDeliveryOfficeName -eq "North"', true],
  ['user.extensionAttribute15 -eq "blue"', true],
  ['user.extensionAttribute1 -eq "blue"', false],
  ['user.employeeHireDate -le 2020-06-10T18:13:20Z', true],
  ['user.employeeHireDate -ge "2020-06-11"', false],
  ['user.employeeHireDate -eq 2020-06-10T10:00:00+02:00', true],
  ['user.otherMails -any (_ -endsWith "@club.test")', true],
  ['user.otherMails -all (_ -endsWith "@club.test")', false],
  ['user.otherMails -any _ -startsWith "zoe" -and _ -contains "club"', false],
  ['user.otherMails -all (_ -contains "home") -or (_ -contains "club")', true],
  ['user.proxyAddresses -all (_ -eq "x")', true],
  [`user.proxyAddresses -all (_ -eq "x") -and ${NO}`, false],
  [`user.proxyAddresses -any (_ -eq "x") -or ${YES}`, true],
  ['user.otherMails -contains "club"', true],
  ['user.otherMails -notContains "club"', false],
  [`${YES} -or ${NO} -and ${NO}`, true],
  [`(${YES} -or ${NO}) -and ${NO}`, false],
  [`-not ${NO} -and ${NO}`, false],
  [`${YES}\n and not (${NO})`, true],
  [`Direct Reports for "${BOSS.toUpperCase()}"`, true],
  [`Direct Reports for "${ID}"`, true],
  ['Direct Reports for "cccccccc-0000-4000-8000-000000000003"', false],
])('%s is %s', (rule, expected) => {
  expect(meetsRule(parseRule(rule), facts)).toBe(expected);
});

test.each([
  ['department -eq "x"', 1, 'expected a property'],
  ['user.shoeSize -eq 9', 1, 'not a known property'],
  ['user.city -is "x"', 11, 'expected an operator'],
  ['user.city -not null', 11, 'expected an operator'],
  ['user.city -eq', 14, 'expected a value'],
  ['user.city -eq Oslo', 15, 'must stand in quotes'],
  ['user.city -eq "Oslo', 15, 'never closed'],
  ['user.city -eq “Oslo”', 15, 'straight quotes'],
  ['user.city -contains null', 21, 'with -eq or -ne'],
  ['user.city -in "x"', 15, 'expected a list'],
  ['user.city -in ["x" "y"]', 20, 'expected a comma'],
  ['user.city -ge "x"', 11, 'cannot be used on city'],
  ['user.city -any (_ -eq "x")', 11, 'not a list'],
  ['user.otherMails -any (user.city -eq "x")', 23, 'expected _'],
  ['user.otherMails -eq null', 1, 'with a text'],
  ['user.accountEnabled -eq "yes"', 25, 'true or false'],
  ['user.employeeHireDate -ge 2021-02-30', 27, 'expected a time'],
  ['user.employeeHireDate -ge system.now -plus p1d', 27, 'system.now'],
  [`(${YES}`, 29, 'closing bracket'],
  [`(${YES})(${NO})`, 30, 'expected -and, -or'],
  ['device.objectId -ne null', 1, 'no devices'],
  ['user.memberOf -any (group.objectId -in ["x"])', 1, 'ordinary group'],
  ['user.extension_c272_Office -eq "1"', 1, 'extensionAttribute1'],
  ['Direct Reports for "the boss"', 1, 'object id'],
  [`Direct Reports for "${BOSS}" -or ${YES}`, 59, 'cannot be combined'],
  ['('.repeat(3000), 33, 'deeper than 32'],
  [YES.padEnd(3073), 3073, '3072 characters'],
  ...[...OWN_TO_CHANGE, 'mobile', 'telephoneNumber'].map(
    (name) => [`user.${name} -eq "x"`, 1, 'change it themselves'] as const,
  ),
] as const)('refuses rule %# at its fault', (rule, position, problem) => {
  expect(() => parseRule(rule)).toThrow(new RegExp(`at character ${position}: .*${problem}`));
});

test('any string of words is a rule or is refused', () => {
  const words = `user.city user.otherMails user.employeeHireDate _ ( ) [ ] , -eq -in -any -not -and -or -ge "x" ' \` null 1 direct ${YES}`;
  const rules = fc.array(fc.constantFrom(...words.split(' ')), { maxLength: 9 });
  const holds = (parts: string[]) => {
    try {
      return typeof meetsRule(parseRule(parts.join(' ')), facts) === 'boolean';
    } catch (error) {
      return error instanceof Refusal;
    }
  };
  fc.assert(fc.property(rules, holds), { seed: 19, numRuns: 2000 });
});

test('explains each part of a rule', () => {
  const text = `(${YES}) -and (user.city -ne null)`;
  expect(explainRule(text, parseRule(text), facts)).toMatchObject({
    expression: text,
    expressionResult: false,
    expressionEvaluationDetails: [
      { expression: YES, expressionResult: true, propertyToEvaluate: { propertyValue: 'Sales' } },
      {
        expressionResult: false,
        propertyToEvaluate: { propertyName: 'city', propertyValue: null },
      },
    ],
  });
});

test('the docs list every property', () => {
  const docs = readFileSync('docs/dynamic-groups.md', 'utf8');
  const names = RULE_PROPERTIES.map(({ name }) => name.replace(/\d+$/, '1'));
  expect(names.filter((name) => !docs.includes(`\`${name}\``))).toEqual([]);
});
