import { followsRule, isDynamic, securityIdentifierOf, uniqueName, type Group } from '#domain';
import { GROUP_PROPERTIES, type RuleStatusResponse } from '#schema';
import { MEMBERSHIPS, OWNERS, type Resource } from '../../graph/resource.js';
import { assignedRoles } from '../assignments/assignment.resource.js';

const MEMBERS = {
  relation: 'member',
  select: 'to',
  types: ['user', 'group', 'contact', 'servicePrincipal'],
} as const;

function ruleStatusOf(group: Group): RuleStatusResponse | null {
  if (!isDynamic(group)) return null;
  const {
    stage = null,
    time = null,
    checked = 0,
    removed = 0,
    added = 0,
  } = (followsRule(group) ? group.ruleProgress : undefined) ?? {};
  const status = stage === 'done' ? 'Succeeded' : stage ? 'Running' : 'NotStarted';
  return {
    status,
    lastMembershipUpdated: time,
    errorMessage: null,
    stage,
    checked,
    removed,
    added,
  };
}

export const GROUPS = {
  type: 'group',
  graphType: 'group',
  collection: 'groups',
  properties: GROUP_PROPERTIES,
  read: ['GroupMember.Read.All'],
  keys: { uniqueName: uniqueName.groupName },
  navigations: {
    ...MEMBERSHIPS,
    members: MEMBERS,
    transitiveMembers: { ...MEMBERS, transitive: true },
    owners: OWNERS,
    appRoleAssignments: assignedRoles('Group.Read.All'),
  },
  view: (group) => ({
    renewedDateTime: group.createdDateTime,
    securityIdentifier: securityIdentifierOf(group.id),
    membershipRuleProcessingStatus: ruleStatusOf(group),
  }),
} satisfies Resource<'group'>;
