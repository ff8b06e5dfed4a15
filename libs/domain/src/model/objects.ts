import type { Application, AppRoleAssignment, ServicePrincipal } from './applications.js';
import type { ConditionalAccessPolicy, NamedLocation } from './conditional-access.js';
import type { PermissionGrant } from './consent.js';
import type { Image } from './images.js';
import type { OperatorToken } from './operators.js';
import type { Contact, DirectoryRole, Group, User } from './people.js';
import type { ScimToken } from './scim.js';
import type { SynchronizationJob, SynchronizationTarget } from './synchronization.js';
import type { ChangeSubscription } from './subscriptions.js';
import type {
  Domain,
  GlobalNameClaim,
  Organization,
  SigningKey,
  SubscribedSku,
  Tenant,
} from './tenancy.js';

export type DirectoryObject =
  | User
  | Contact
  | Group
  | DirectoryRole
  | Application
  | ServicePrincipal
  | SynchronizationTarget
  | SynchronizationJob
  | AppRoleAssignment
  | PermissionGrant
  | ConditionalAccessPolicy
  | NamedLocation
  | ChangeSubscription
  | Organization
  | Domain
  | SubscribedSku
  | Image
  | ScimToken
  | Tenant
  | OperatorToken
  | GlobalNameClaim
  | SigningKey;

export type ObjectType = DirectoryObject['objectType'];

export type ObjectOf<Type extends ObjectType> = Extract<DirectoryObject, { objectType: Type }>;

/** Properties to set. `null` clears one. */
export type Patch<T> = { readonly [Key in keyof T]?: T[Key] | null };

/** The object, if it exists, is of one of the types, and is not among the deleted items. */
export function live<Type extends ObjectType>(
  object: DirectoryObject | undefined,
  ...types: readonly Type[]
): ObjectOf<Type> | undefined {
  if (!object || object.deletedDateTime) return undefined;
  return types.includes(object.objectType as Type) ? (object as ObjectOf<Type>) : undefined;
}
