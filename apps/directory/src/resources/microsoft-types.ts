// This file holds only types. With them the compiler checks each resource's properties against
// Microsoft's own types.
import type * as Graph from '@microsoft/microsoft-graph-types';
import type {
  API_SETTINGS,
  AUTHORIZATION_POLICY_PROPERTIES,
  DnsRecordResponse,
  FEDERATION_PROPERTIES,
  Field,
  LicenseDetailsResponse,
  ROLE_ASSIGNMENT_PROPERTIES,
  ROLE_DEFINITION_PROPERTIES,
  RoleTemplateResponse,
  USER_ROLE_PERMISSIONS,
  WEB_SETTINGS,
} from '#schema';
import type { APPLICATIONS } from './applications/application.resource.js';
import type { ASSIGNMENTS } from './assignments/assignment.resource.js';
import type { CONTACTS } from './contacts/contact.resource.js';
import type { DOMAINS } from './domains/domain.resource.js';
import type { GROUPS } from './groups/group.resource.js';
import type { SUBSCRIBED_SKUS } from './licenses/sku.resource.js';
import type { ORGANIZATION } from './organization/organization.resource.js';
import type { PERMISSION_GRANTS } from './permission-grants/permission-grant.resource.js';
import type { DIRECTORY_ROLES } from './roles/role.resource.js';
import type { SERVICE_PRINCIPALS } from './service-principals/service-principal.resource.js';
import type { USERS } from './users/user.resource.js';

type Plain = string | boolean | string[];

/** The properties that Microsoft's type lacks, or gives another plain type. */
type Departures<Ours extends { properties: object }, Theirs, Shape = Ours['properties']> = {
  [Name in keyof Shape]: Name extends `${string}@odata.bind`
    ? never
    : Name extends keyof Theirs
      ? Shape[Name] extends Field<infer Value extends Plain>
        ? [Value] extends [Theirs[Name]]
          ? never
          : Name
        : never
      : Name;
}[keyof Shape];

/** Fails to compile unless every departure is one that Tenantry adds on purpose. */
type Only<Found extends Added, Added = never> = Found;

type Anchor = 'onPremisesImmutableId' | 'onPremisesDistinguishedName';

/** Graph has these, going by Microsoft's generated SDKs, but its package of types does not yet. */
interface Newer {
  user: 'identityParentId';
  group:
    | 'accessType'
    | 'infoCatalogs'
    | 'isFavorite'
    | 'onPremisesExtensionAttributes'
    | 'organizationId'
    | 'unseenConversationsCount'
    | 'unseenMessagesCount'
    | 'welcomeMessageEnabled';
  registration: 'createdByAppId' | 'isDisabled' | 'managerApplications';
}

export type AddedProperties = [
  Only<Departures<typeof USERS, Graph.User>, 'signInBlocked' | Newer['user']>,
  Only<
    Departures<typeof GROUPS, Graph.Group>,
    | Anchor
    | 'membershipRuleProcessingStatus'
    | 'resourceBehaviorOptions'
    | 'resourceProvisioningOptions'
    | Newer['group']
  >,
  Only<
    Departures<typeof CONTACTS, Graph.OrgContact>,
    Anchor | 'onPremisesSamAccountName' | 'createdDateTime'
  >,
  Only<Departures<typeof DIRECTORY_ROLES, Graph.DirectoryRole>>,
  Only<Departures<typeof DOMAINS, Graph.Domain>>,
  Only<Departures<typeof ORGANIZATION, Graph.Organization>>,
  Only<Departures<typeof SUBSCRIBED_SKUS, Graph.SubscribedSku>>,
  Only<Departures<typeof APPLICATIONS, Graph.Application>, Newer['registration']>,
  Only<
    Departures<typeof SERVICE_PRINCIPALS, Graph.ServicePrincipal>,
    'tokenPolicy' | 'createdDateTime' | 'samlMetadataUrl' | Newer['registration']
  >,
  Only<Departures<typeof ASSIGNMENTS, Graph.AppRoleAssignment>>,
  Only<Departures<typeof PERMISSION_GRANTS, Graph.OAuth2PermissionGrant>>,
];

type ItemOf<Value> = NonNullable<Value> extends readonly (infer Item)[] ? Item : NonNullable<Value>;

/** Microsoft's properties that we lack. One that leads to objects with ids is a navigation. */
type Missing<Ours, Theirs> = {
  [Name in Exclude<keyof Theirs, keyof Ours>]: 'id' extends keyof ItemOf<Theirs[Name]>
    ? never
    : Name;
}[Exclude<keyof Theirs, keyof Ours>];

type Forgotten<Ours extends { properties: object }, Theirs> = Missing<Ours['properties'], Theirs>;

/** Fails to compile, naming the property, if a resource lacks a structural property of Graph's. */
export type WholeShapes = [
  Only<Forgotten<typeof USERS, Graph.User>>,
  Only<Forgotten<typeof GROUPS, Graph.Group>>,
  Only<Forgotten<typeof CONTACTS, Graph.OrgContact>>,
  Only<Forgotten<typeof DIRECTORY_ROLES, Graph.DirectoryRole>>,
  Only<Forgotten<typeof DOMAINS, Graph.Domain>>,
  Only<Forgotten<typeof ORGANIZATION, Graph.Organization>>,
  Only<Forgotten<typeof SUBSCRIBED_SKUS, Graph.SubscribedSku>>,
  Only<Forgotten<typeof APPLICATIONS, Graph.Application>>,
  Only<Missing<typeof WEB_SETTINGS, Graph.WebApplication>>,
  Only<Missing<typeof API_SETTINGS, Graph.ApiApplication>>,
  Only<Forgotten<typeof SERVICE_PRINCIPALS, Graph.ServicePrincipal>>,
  Only<Missing<typeof ROLE_ASSIGNMENT_PROPERTIES, Graph.UnifiedRoleAssignment>>,
  Only<Missing<typeof ROLE_DEFINITION_PROPERTIES, Graph.UnifiedRoleDefinition>>,
  Only<Forgotten<typeof ASSIGNMENTS, Graph.AppRoleAssignment>>,
  Only<Forgotten<typeof PERMISSION_GRANTS, Graph.OAuth2PermissionGrant>>,
  Only<Missing<typeof FEDERATION_PROPERTIES, Graph.InternalDomainFederation>>,
  Only<Missing<typeof AUTHORIZATION_POLICY_PROPERTIES, Graph.AuthorizationPolicy>>,
  Only<Missing<typeof USER_ROLE_PERMISSIONS, Graph.DefaultUserRolePermissions>>,
  Only<Missing<DnsRecordResponse, Graph.DomainDnsTxtRecord>>,
  Only<Missing<LicenseDetailsResponse, Graph.LicenseDetails>>,
  Only<Missing<RoleTemplateResponse, Graph.DirectoryRoleTemplate>>,
];
