import { expect, test } from 'vitest';
import type { EventType, Group, NewEvent } from '#domain';
import { writeRefusal, type Write } from './write-rules.js';

const SECURITY = { mailEnabled: false, securityEnabled: true } as Group;
const DISTRIBUTION = { mailEnabled: true, securityEnabled: false } as Group;
const UNIFIED = { ...DISTRIBUTION, groupTypes: ['Unified'] };
const ASSIGNABLE = { ...SECURITY, isAssignableToRole: true };

const DIRECTORY = 'Directory.ReadWrite.All';
const ROLES = ['RoleManagement.ReadWrite.Directory'];
const USERS = ['User.ReadWrite.All'];
const LEAVING = { employeeLeaveDateTime: '2030-01-01T00:00:00Z' };
const DENIED = 'Insufficient privileges';

function refusalOf(type: EventType, data: object, rest: Partial<Write>, objecttype = 'group') {
  const event = { type, subject: 'id', objecttype, data } as NewEvent;
  return writeRefusal({ event, granted: [], byRole: [], ...rest })?.message ?? 'allowed';
}

test.each<[EventType, data: object, Partial<Write>, outcome: string]>([
  ['GroupDeleted', {}, { granted: [DIRECTORY] }, DENIED],
  ['GroupPurged', {}, { granted: [DIRECTORY] }, DENIED],
  ['PurgeBegun', {}, { granted: [DIRECTORY] }, DENIED],
  ['GroupDeleted', {}, { granted: [DIRECTORY, 'Group.ReadWrite.All'] }, 'allowed'],
  ['GroupDeleted', {}, { granted: [DIRECTORY, 'Directory.AccessAsUser.All'] }, 'allowed'],
  ['PasswordChanged', {}, { granted: [DIRECTORY], byRole: USERS }, DENIED],
  ['PasswordChanged', {}, { granted: USERS }, DENIED],
  ['PasswordChanged', {}, { granted: USERS, byRole: [DIRECTORY] }, DENIED],
  ['PasswordChanged', {}, { granted: USERS, byRole: USERS }, 'allowed'],
  ['UserUpdated', LEAVING, { granted: USERS }, DENIED],
  ['UserUpdated', LEAVING, { granted: ['User-LifeCycleInfo.ReadWrite.All'] }, 'allowed'],
  ['ServicePrincipalCreated', { servicePrincipalType: 'Legacy', appId: 'a' }, {}, "appId 'a'"],
  ['ServicePrincipalCreated', { servicePrincipalType: 'Application' }, {}, 'allowed'],
  ['ApplicationDeleted', {}, { granted: [DIRECTORY] }, DENIED],
  ['OrganizationUpdated', {}, { granted: [DIRECTORY] }, DENIED],
  ['UserCreated', { businessPhones: ['1'] }, { granted: [DIRECTORY] }, 'allowed'],
  ['UserCreated', { businessPhones: ['1', '2'] }, {}, 'businessPhones'],
  ['OrganizationUpdated', { businessPhones: ['1', '2'] }, {}, 'businessPhones'],
  ['UserUpdated', { businessPhones: null }, {}, 'allowed'],
  ['GroupCreated', SECURITY, { granted: [DIRECTORY] }, 'allowed'],
  ['GroupCreated', UNIFIED, {}, 'allowed'],
  ['GroupCreated', DISTRIBUTION, {}, 'distribution list'],
  ['GroupCreated', { ...SECURITY, mailEnabled: true }, {}, 'distribution list'],
  ['GroupCreated', { ...SECURITY, securityEnabled: false }, {}, 'securityEnabled'],
  ['GroupUpdated', { mailEnabled: true }, { group: SECURITY }, 'distribution list'],
  ['GroupUpdated', { description: 'Old' }, { group: DISTRIBUTION }, 'allowed'],
  ['GroupCreated', ASSIGNABLE, {}, DENIED],
  ['GroupCreated', ASSIGNABLE, { granted: ROLES }, 'allowed'],
  ['GroupCreated', { ...UNIFIED, isAssignableToRole: true }, { granted: ROLES }, 'securityEnabled'],
  ['MemberAdded', {}, { group: ASSIGNABLE }, DENIED],
  ['MemberRemoved', {}, { group: ASSIGNABLE }, DENIED],
  ['MemberAdded', {}, { group: ASSIGNABLE, granted: ROLES }, 'allowed'],
  ['MemberAdded', {}, { group: ASSIGNABLE, memberGroup: SECURITY, granted: ROLES }, 'Nesting'],
  ['MemberAdded', {}, { group: UNIFIED, memberGroup: SECURITY }, 'Nesting'],
  ['MemberAdded', {}, { group: SECURITY, memberGroup: UNIFIED }, 'Nesting'],
  ['MemberAdded', {}, { group: SECURITY, memberGroup: SECURITY }, 'allowed'],
  ['MemberRemoved', {}, { group: UNIFIED, memberGroup: SECURITY }, 'allowed'],
])('%s %j with %j: %s', (type, data, rest, outcome) => {
  expect(refusalOf(type, data, rest)).toContain(outcome);
});

test.each([
  [SECURITY, 'cannot be assigned to roles'],
  [ASSIGNABLE, 'allowed'],
  [undefined, 'allowed'],
])('a role takes the member %j: %s', (memberGroup, outcome) => {
  expect(refusalOf('MemberAdded', {}, { memberGroup }, 'directoryRole')).toContain(outcome);
});
