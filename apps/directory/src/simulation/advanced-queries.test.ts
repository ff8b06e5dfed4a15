import { expect, test } from 'vitest';
import { QUERYABLE, type ObjectType } from '#domain';
import { parseFilter } from '#odata';
import { queryRefusal, type Query } from './advanced-queries.js';

type Row = [type: ObjectType, filter: string, rest: Partial<Query>, needs: string];

const WAYS: [string, Partial<Query>][] = [
  ['nothing', {}],
  ['the header', { isEventual: true }],
  ['the header and a count', { isEventual: true, count: 'option' }],
];

test.each<Row>([
  ['user', '', {}, 'nothing'],
  ['user', "startswith(displayName,'a') or department in ('b')", {}, 'nothing'],
  ['user', "otherMails/any(m:m eq 'a@b.test')", { expands: true }, 'nothing'],
  ['user', '', { orderBy: 'userPrincipalName' }, 'nothing'],
  ['user', '', { count: 'option' }, 'nothing'],
  ['user', '', { count: 'segment' }, 'the header'],
  ['user', 'accountEnabled ne true', { count: 'segment' }, 'the header'],
  ['user', 'accountEnabled ne true', { searches: true, orderBy: 'displayName' }, 'the header'],
  ['user', 'accountEnabled ne true', {}, 'the header and a count'],
  ['user', "city eq 'a' and not(city eq 'b')", {}, 'the header and a count'],
  ['user', "endswith(mail,'.test')", {}, 'the header and a count'],
  ['user', "proxyAddresses/any(p:endswith(p,'.test'))", {}, 'the header and a count'],
  ['user', 'assignedLicenses/$count ne 0', {}, 'the header and a count'],
  ['user', 'department eq null', {}, 'the header and a count'],
  ['user', "companyName eq 'a'", {}, 'the header and a count'],
  ['user', "city eq 'a'", { orderBy: 'displayName' }, 'the header and a count'],
  ['user', '', { orderBy: 'createdDateTime' }, 'the header and a count'],
  ['application', '', { orderBy: 'displayName' }, 'the header and a count'],
  ['group', "displayName eq 'a'", { isNavigation: true }, 'the header and a count'],
  ['group', '', { isNavigation: true, orderBy: 'displayName' }, 'the header and a count'],
  ['group', '', { isNavigation: true }, 'nothing'],
  ['oauth2PermissionGrant', 'principalId eq null', { isNavigation: true }, 'nothing'],
  ['user', "endswith(displayName,'a')", {}, 'another query'],
  ['user', "businessPhones/any(p:p eq '1')", {}, 'the header and a count'],
  ['user', 'signInBlocked eq true', {}, 'another query'],
  ['user', "startswith(employeeId,'E')", {}, 'another query'],
  ['user', "employeeId eq 'E1'", {}, 'nothing'],
  ['user', 'accountEnabled ne null', {}, 'another query'],
  ['servicePrincipal', "replyUrls/any(u:u eq 'a')", {}, 'another query'],
  ['servicePrincipal', 'createdDateTime ge 2020-01-01T00:00:00Z', {}, 'another query'],
  ['application', 'createdDateTime ge 2020-01-01T00:00:00Z', {}, 'nothing'],
  ['directoryRole', "displayName eq 'a'", {}, 'nothing'],
  ['directoryRole', "startswith(displayName,'a')", {}, 'another query'],
  ['domain', 'isDefault eq true', {}, 'another query'],
  ['appRoleAssignment', 'principalId eq null', { isNavigation: true }, 'another query'],
  ['user', 'accountEnabled ne true', { expands: true }, 'another query'],
])('%s, %j, %j needs %s', (type, text, rest, needs) => {
  const filter = text ? parseFilter(text, QUERYABLE[type]) : undefined;
  const least = WAYS.find(([, way]) => !queryRefusal({ types: [type], filter, ...way, ...rest }));
  expect(least?.[0] ?? 'another query').toBe(needs);
});

test('a count without the header is not enough', () => {
  const filter = parseFilter('accountEnabled ne true', QUERYABLE.user);
  expect(queryRefusal({ types: ['user'], filter, count: 'option' })).toMatchObject({
    code: 'Request_UnsupportedQuery',
    message: expect.stringContaining("Operator 'ne'"),
  });
});
