import { uniqueName } from '#domain';
import { USER_PROPERTIES } from '#schema';
import {
  MEMBERSHIPS,
  OWNED_OBJECTS,
  REPORTING_LINES,
  type Resource,
} from '../../graph/resource.js';
import { assignedRoles } from '../assignments/assignment.resource.js';
import { OWN_GRANTS } from '../permission-grants/permission-grant.resource.js';
import { SIGN_IN_ACTIVITY } from './sign-in-activity.js';
import { userView } from './user.view.js';

export const USERS = {
  type: 'user',
  graphType: 'user',
  collection: 'users',
  properties: USER_PROPERTIES,
  defaults: [
    'businessPhones',
    'displayName',
    'givenName',
    'id',
    'jobTitle',
    'mail',
    'mobilePhone',
    'officeLocation',
    'preferredLanguage',
    'surname',
    'userPrincipalName',
  ],
  read: ['User.Read.All'],
  self: ['User.Read'],
  basic: {
    scope: 'User.ReadBasic.All',
    properties: ['displayName', 'givenName', 'id', 'mail', 'surname', 'userPrincipalName'],
  },
  keys: { userPrincipalName: uniqueName.upn },
  naturalKey: 'userPrincipalName',
  navigations: {
    ...MEMBERSHIPS,
    ...REPORTING_LINES,
    ownedObjects: OWNED_OBJECTS,
    appRoleAssignments: { ...assignedRoles('User.Read.All'), throughGroups: true },
    oauth2PermissionGrants: OWN_GRANTS,
  },
  joined: SIGN_IN_ACTIVITY,
  view: userView,
} satisfies Resource<'user'>;
