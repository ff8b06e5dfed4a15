import { shownAs } from '../input/fields.js';
import { schema, type TypeOf } from '../json-schema.js';
import type { APPLICATION_PROPERTIES } from '../properties/application.js';
import type { ASSIGNMENT_PROPERTIES } from '../properties/assignment.js';
import {
  AUTHORIZATION_POLICY_PROPERTIES,
  USER_ROLE_PERMISSIONS,
} from '../properties/authorization-policy.js';
import { BRANDING_PROPERTIES } from '../properties/branding.js';
import type { SECURITY_DEFAULTS_PROPERTIES } from '../properties/conditional-access.js';
import type { CONTACT_PROPERTIES } from '../properties/contact.js';
import type { DOMAIN_PROPERTIES } from '../properties/domain.js';
import { FEDERATED_CREDENTIAL_PROPERTIES } from '../properties/federated-credential.js';
import { FEDERATION_PROPERTIES } from '../properties/federation.js';
import type { GROUP_PROPERTIES } from '../properties/group.js';
import type { NAMED_LOCATION_PROPERTIES } from '../properties/named-location.js';
import type { ORGANIZATION_PROPERTIES } from '../properties/organization.js';
import type { PERMISSION_GRANT_PROPERTIES } from '../properties/permission-grant.js';
import type { ROLE_PROPERTIES } from '../properties/role.js';
import type { SERVICE_PRINCIPAL_PROPERTIES } from '../properties/service-principal.js';
import type { SKU_PROPERTIES } from '../properties/sku.js';
import type { SUBSCRIPTION_PROPERTIES } from '../properties/subscription.js';
import type { USER_PROPERTIES } from '../properties/user.js';
import { shownWhole, type Shown } from './shown.js';

export type ApplicationResponse = Shown<typeof APPLICATION_PROPERTIES>;
export type AssignmentResponse = Shown<typeof ASSIGNMENT_PROPERTIES>;
export type ContactResponse = Shown<typeof CONTACT_PROPERTIES>;
export type DomainResponse = Shown<typeof DOMAIN_PROPERTIES>;
export type GroupResponse = Shown<typeof GROUP_PROPERTIES>;
export type NamedLocationResponse = Shown<typeof NAMED_LOCATION_PROPERTIES>;
export type OrganizationResponse = Shown<typeof ORGANIZATION_PROPERTIES>;
export type PermissionGrantResponse = Shown<typeof PERMISSION_GRANT_PROPERTIES>;
export type RoleResponse = Shown<typeof ROLE_PROPERTIES>;
export type SecurityDefaultsResponse = Shown<typeof SECURITY_DEFAULTS_PROPERTIES>;
export type ServicePrincipalResponse = Shown<typeof SERVICE_PRINCIPAL_PROPERTIES>;
export type SkuResponse = Shown<typeof SKU_PROPERTIES>;
export type SubscriptionResponse = Shown<typeof SUBSCRIPTION_PROPERTIES>;
export type UserResponse = Shown<typeof USER_PROPERTIES>;

export const BrandingResponse = shownWhole(BRANDING_PROPERTIES);
export type BrandingResponse = TypeOf<typeof BrandingResponse>;

export const FederatedCredentialResponse = shownWhole(FEDERATED_CREDENTIAL_PROPERTIES);
export type FederatedCredentialResponse = TypeOf<typeof FederatedCredentialResponse>;

export const FederationResponse = shownWhole(FEDERATION_PROPERTIES);
export type FederationResponse = TypeOf<typeof FederationResponse>;

export const AuthorizationPolicyResponse = shownWhole({
  ...AUTHORIZATION_POLICY_PROPERTIES,
  defaultUserRolePermissions: shownAs(
    AUTHORIZATION_POLICY_PROPERTIES.defaultUserRolePermissions,
    schema.note(
      shownWhole(USER_ROLE_PERMISSIONS),
      'Its list of policies is empty while users may not consent to applications.',
    ),
  ),
});
export type AuthorizationPolicyResponse = TypeOf<typeof AuthorizationPolicyResponse>;

/** What applications and service principals have in common. */
export type RegistrationResponse = Pick<
  ServicePrincipalResponse,
  keyof ServicePrincipalResponse & keyof ApplicationResponse
>;

/** What identifies an object in a collection of several types, such as a group's members. */
export type NamedObjectResponse = Pick<UserResponse, 'id' | 'displayName'> &
  Partial<Pick<UserResponse, 'userPrincipalName'> & Pick<ApplicationResponse, 'appId'>> & {
    readonly '@odata.type'?: string;
  };
