import { deltaRoute } from '../graph/delta/delta.routes.js';
import { navigationRoutes } from '../graph/navigation-routes.js';
import { readRoutes } from '../graph/read-routes.js';
import { unlisted, type GraphRoute } from '../graph/route.js';
import { closedToMembers } from '../graph/signed-in-user.js';
import { ACCESS_ROUTES } from './access/access.routes.js';
import { APPLICATION_ROUTES } from './applications/application.routes.js';
import { ASSIGNMENTS } from './assignments/assignment.resource.js';
import { DIRECTORY_AUDIT_ROUTES } from './audit-logs/directory-audit.routes.js';
import { INACTIVE_USERS_ROUTE } from './audit-logs/inactive-users.routes.js';
import { PROVISIONING_LOG_ROUTES } from './audit-logs/provisioning.routes.js';
import { SIGN_IN_ROUTES } from './audit-logs/sign-in.routes.js';
import { NAMED_LOCATION_ROUTES } from './conditional-access/named-location.routes.js';
import { POLICY_ROUTES } from './conditional-access/policy.routes.js';
import { SECURITY_DEFAULTS_ROUTES } from './conditional-access/security-defaults.routes.js';
import { WHAT_IF_ROUTE } from './conditional-access/what-if.routes.js';
import { AUTHENTICATION_METHOD_ROUTES } from './authentication-methods/method.routes.js';
import { deletedItemRoutes } from './deleted-items/deleted-item.routes.js';
import { DIRECTORY_OBJECT_ROUTES } from './directory-objects/directory-object.routes.js';
import { DIRSYNC_ROUTES } from './dirsync/dirsync.routes.js';
import { DOMAIN_ROUTES } from './domains/domain.routes.js';
import { FEDERATION_ROUTES } from './domains/federation.routes.js';
import { GROUP_ROUTES } from './groups/group.routes.js';
import { BRANDING_ROUTES } from './organization/branding.routes.js';
import { ORGANIZATION_ROUTES } from './organization/organization.routes.js';
import { PERMISSION_GRANTS } from './permission-grants/permission-grant.resource.js';
import { PERMISSION_GRANT_ROUTES } from './permission-grants/permission-grant.routes.js';
import { AUTHORIZATION_POLICY_ROUTES } from './policies/authorization-policy.routes.js';
import { RESOURCES } from './resources.js';
import { ROLE_ASSIGNMENT_ROUTES } from './roles/role-assignment.routes.js';
import { ROLE_DEFINITION_ROUTES } from './roles/role-definition.routes.js';
import { ROLE_ROUTES } from './roles/role.routes.js';
import { SCIM_TOKEN_ROUTES } from './scim-tokens/scim-token.routes.js';
import { SERVICE_PRINCIPAL_ROUTES } from './service-principals/service-principal.routes.js';
import { SYNCHRONIZATION_ROUTES } from './synchronization/synchronization.routes.js';
import { SUBSCRIPTION_ROUTES } from './subscriptions/subscription.routes.js';
import { SESSION_ROUTES } from './users/session.routes.js';
import { USER_ROUTES } from './users/user.routes.js';

export const RESOURCE_ROUTES: readonly GraphRoute[] = [
  // Assignments have no collection of their own: they are reached from either end.
  // Permission grants have reads of their own, which hide a grant that has a deleted end.
  ...RESOURCES.all
    .filter((resource) => resource !== ASSIGNMENTS && resource !== PERMISSION_GRANTS)
    .flatMap((resource) => [...readRoutes(resource), ...navigationRoutes(resource, RESOURCES)])
    // Nothing can give a contact a manager, so none is ever found.
    .flatMap((route) => (route.path.startsWith('contacts/{id}/manager') ? unlisted(route) : route)),
  ...RESOURCES.ofEach([
    'user',
    'group',
    'application',
    'servicePrincipal',
    'contact',
    'directoryRole',
    'oauth2PermissionGrant',
  ]).map(deltaRoute),
  ...USER_ROUTES,
  ...AUTHENTICATION_METHOD_ROUTES,
  ...SESSION_ROUTES,
  ...SIGN_IN_ROUTES,
  ...DIRECTORY_AUDIT_ROUTES,
  INACTIVE_USERS_ROUTE,
  ...PROVISIONING_LOG_ROUTES,
  ...GROUP_ROUTES,
  ...ROLE_ROUTES,
  ...ROLE_DEFINITION_ROUTES,
  ...ROLE_ASSIGNMENT_ROUTES,
  ...DOMAIN_ROUTES,
  ...closedToMembers(...FEDERATION_ROUTES),
  ...ORGANIZATION_ROUTES,
  ...BRANDING_ROUTES,
  ...APPLICATION_ROUTES,
  ...SERVICE_PRINCIPAL_ROUTES,
  ...closedToMembers(...SYNCHRONIZATION_ROUTES),
  ...PERMISSION_GRANT_ROUTES,
  ...AUTHORIZATION_POLICY_ROUTES,
  ...POLICY_ROUTES,
  ...NAMED_LOCATION_ROUTES,
  ...SECURITY_DEFAULTS_ROUTES,
  ...SCIM_TOKEN_ROUTES,
  WHAT_IF_ROUTE,
  ...SUBSCRIPTION_ROUTES,
  ...ACCESS_ROUTES,
  ...closedToMembers(...deletedItemRoutes(RESOURCES)),
  ...DIRECTORY_OBJECT_ROUTES,
  ...DIRSYNC_ROUTES,
];
