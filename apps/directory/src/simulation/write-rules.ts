import {
  forbidden,
  invalid,
  noSuchApplication,
  type EventType,
  type Group,
  type NewEvent,
} from '#domain';
import { badValue } from '#schema';

/** One event that a call is about to cause, with what Entra's rules need to know of it. */
export interface Write {
  readonly event: NewEvent;
  /** The event's subject as it was before, if that is a group that exists. */
  readonly group?: Group;
  /** The group that the event makes a member of its subject, or removes from it. */
  readonly memberGroup?: Group;
  /** The caller's permissions or scopes, without those that they imply. */
  readonly granted: readonly string[];
  /** The permissions that the caller has through directory roles. */
  readonly byRole: readonly string[];
}

type Rule = (write: Write) => Error | false | undefined;

/** In Entra, `Directory.AccessAsUser.All` stands in for any of these permissions. */
function holds(granted: readonly string[], ...anyOf: readonly string[]): boolean {
  return [...anyOf, 'Directory.AccessAsUser.All'].some((name) => granted.includes(name));
}

function isUnified(group: Pick<Group, 'groupTypes'> | undefined): boolean {
  return group?.groupTypes?.includes('Unified') ?? false;
}

const GROUPS = ['Group.ReadWrite.All'];
const APPLICATIONS = ['Application.ReadWrite.All', 'Application.ReadWrite.OwnedBy'];

/** What `Directory.ReadWrite.All` does not cover in Entra, and the permissions that do. */
const NOT_COVERED: Partial<Record<EventType, readonly string[]>> = {
  PasswordChanged: ['User.ReadWrite.All'],
  GroupDeleted: GROUPS,
  GroupRestored: GROUPS,
  GroupPurged: GROUPS,
  ApplicationDeleted: APPLICATIONS,
  ApplicationRestored: APPLICATIONS,
  ApplicationPurged: APPLICATIONS,
  OrganizationUpdated: ['Organization.ReadWrite.All'],
};

/** A large purge takes several commits, and must be refused before the first. */
const PURGES: Partial<Record<string, EventType>> = {
  group: 'GroupPurged',
  application: 'ApplicationPurged',
};

const directoryWriteIsNotEnough: Rule = ({ event, granted }) => {
  const type = event.type === 'PurgeBegun' ? PURGES[event.objecttype] : event.type;
  const needed = type && NOT_COVERED[type];
  const reliesOnIt = needed && granted.includes('Directory.ReadWrite.All');
  return reliesOnIt && !holds(granted, ...needed) && forbidden();
};

/** Entra wants a role such as User Administrator for this, of an application as of a user. */
const passwordResetNeedsRole: Rule = ({ event, byRole }) =>
  event.type === 'PasswordChanged' && !byRole.includes('User.ReadWrite.All') && forbidden();

const leaveDateNeedsItsPermission: Rule = ({ event, granted }) =>
  'employeeLeaveDateTime' in event.data &&
  !holds(granted, 'User-LifeCycleInfo.ReadWrite.All') &&
  forbidden();

const principalNeedsApplication: Rule = ({ event }) =>
  event.type === 'ServicePrincipalCreated' &&
  event.data.servicePrincipalType === 'Legacy' &&
  noSuchApplication(event.data.appId);

const oneBusinessPhone: Rule = ({ event: { data } }) =>
  'businessPhones' in data &&
  Array.isArray(data.businessPhones) &&
  data.businessPhones.length > 1 &&
  badValue('businessPhones', 'only one number can be set');

const KIND_OF_GROUP = ['mailEnabled', 'securityEnabled', 'groupTypes'];

/** Graph makes security groups and Microsoft 365 groups. The other kinds are Exchange's. */
const kindOfGroup: Rule = ({ event, group }) => {
  if (event.type !== 'GroupCreated' && event.type !== 'GroupUpdated') return undefined;
  if (!KIND_OF_GROUP.some((name) => name in event.data)) return undefined;
  const after = { ...group, ...event.data } as Group;
  if (after.mailEnabled && !isUnified(after)) {
    return invalid('Cannot Create a mail-enabled security groups and or distribution list.');
  }
  if (after.securityEnabled) return undefined;
  if (after.isAssignableToRole) {
    return badValue(
      'securityEnabled',
      'it must be true for a group that can be assigned to a role',
    );
  }
  return (
    !isUnified(after) && badValue('securityEnabled', 'it must be true unless the group is Unified')
  );
};

const roleAssignableNeedsRoleManagement: Rule = ({ event, group, granted }) => {
  const isAffected =
    event.type === 'GroupCreated'
      ? event.data.isAssignableToRole
      : (event.type === 'MemberAdded' || event.type === 'MemberRemoved') &&
        group?.isAssignableToRole;
  return !!isAffected && !holds(granted, 'RoleManagement.ReadWrite.Directory') && forbidden();
};

const groupsAsMembers: Rule = ({ event, group, memberGroup }) => {
  if (event.type !== 'MemberAdded' || !memberGroup) return undefined;
  if (event.objecttype === 'directoryRole') {
    return (
      !memberGroup.isAssignableToRole &&
      invalid('Groups without IsAssignableToRole property set cannot be assigned to roles.')
    );
  }
  if (group?.isAssignableToRole) {
    return invalid('Nesting is currently not supported for groups that can be assigned to a role.');
  }
  return (
    (isUnified(group) || isUnified(memberGroup)) &&
    invalid('Nesting is not supported for Microsoft 365 (Unified) groups.')
  );
};

const RULES: readonly Rule[] = [
  directoryWriteIsNotEnough,
  roleAssignableNeedsRoleManagement,
  passwordResetNeedsRole,
  leaveDateNeedsItsPermission,
  principalNeedsApplication,
  oneBusinessPhone,
  kindOfGroup,
  groupsAsMembers,
];

/** Returns Entra's refusal of the write, if it has one. */
export function writeRefusal(write: Write): Error | undefined {
  return RULES.map((rule) => rule(write)).find((refusal) => refusal instanceof Error);
}
