import { hasEffect, type DirectoryEvent, type ObjectType } from '#domain';
import type { DirectoryAuditResponse } from '#schema';
import type { RefusedWrite } from '../../graph/refused-writes.js';
import { activityNameOf, nounOf } from './activity-names.js';

export type Activity = Pick<
  DirectoryAuditResponse,
  'activityDisplayName' | 'category' | 'operationType' | 'loggedByService'
>;

const CATEGORIES: Partial<Record<ObjectType, string>> = {
  user: 'UserManagement',
  contact: 'Contact',
  group: 'GroupManagement',
  directoryRole: 'RoleManagement',
  application: 'ApplicationManagement',
  servicePrincipal: 'ApplicationManagement',
  oauth2PermissionGrant: 'ApplicationManagement',
  conditionalAccessPolicy: 'Policy',
  namedLocation: 'Policy',
};

/** These belong elsewhere than with the other activities on their object's type. */
const CATEGORIES_BY_NAME: readonly [RegExp, string][] = [
  [/^\w+ app role assignment .* user$/, 'UserManagement'],
  [/^\w+ app role assignment .* group$/, 'GroupManagement'],
  [/^Update security defaults$/, 'Policy'],
  [/^Update authorization policy$/, 'AuthorizationPolicy'],
  [/^Synchronization /, 'ProvisioningManagement'],
];

const SERVICES: readonly [RegExp, string][] = [
  [/security info$/, 'Authentication Methods'],
  [/self-service/, 'Self-service Password Management'],
  [/conditional access policy$|named location$|security defaults$/, 'Conditional Access'],
  [/^Synchronization /, 'Account Provisioning'],
];

function activity(name: string, type: ObjectType | undefined, operationType: string): Activity {
  const inTable = (table: typeof SERVICES): string | undefined =>
    table.find(([pattern]) => pattern.test(name))?.[1];
  return {
    activityDisplayName: name,
    category: inTable(CATEGORIES_BY_NAME) ?? (type && CATEGORIES[type]) ?? 'DirectoryManagement',
    operationType,
    loggedByService: inTable(SERVICES) ?? 'Core Directory',
  };
}

function operationOf(event: DirectoryEvent): string {
  if (hasEffect(event, 'create')) return 'Add';
  if (hasEffect(event, 'softDelete', 'purge')) return 'Delete';
  if (hasEffect(event, 'link', 'assign')) return 'Assign';
  return hasEffect(event, 'unlink', 'unassign') ? 'Unassign' : 'Update';
}

export function activityOfEvent(event: DirectoryEvent): Activity {
  return activity(activityNameOf(event), event.objecttype, operationOf(event));
}

const COLLECTIONS: Readonly<Record<string, ObjectType>> = {
  users: 'user',
  groups: 'group',
  applications: 'application',
  servicePrincipals: 'servicePrincipal',
  directoryRoles: 'directoryRole',
  oauth2PermissionGrants: 'oauth2PermissionGrant',
  roleManagement: 'directoryRole',
  identity: 'conditionalAccessPolicy',
};

function typeAimedAtBy({ path }: Pick<RefusedWrite, 'path'>): ObjectType | undefined {
  return COLLECTIONS[path.split('/', 1).join()];
}

/** A common write has the name that it would have had, and any other its route's summary. */
function nameOfRefusal(refused: RefusedWrite, type: ObjectType | undefined): string {
  const { method, path, summary } = refused;
  const isAdding = method === 'POST';
  const [, link] = /^\w+\/\{id\}\/(member|owner)s\/.*\$ref$/.exec(path) ?? [];
  if (type && link) return `${isAdding ? `Add ${link} to` : `Remove ${link} from`} ${nounOf(type)}`;
  if (!type || !/^(users|groups|applications|servicePrincipals)(\/\{id\})?$/.test(path)) {
    return summary;
  }
  const deletion = type === 'servicePrincipal' ? 'Remove' : 'Delete';
  return `${isAdding ? 'Add' : method === 'DELETE' ? deletion : 'Update'} ${nounOf(type)}`;
}

/** A write by SCIM is named as the same write by Graph is. */
function asGraphPath(path: string): string {
  return path.replace(/^scim\/v2\/(\w+)/, (_, endpoint: string) => endpoint.toLowerCase());
}

export function activityOfRefusal(write: RefusedWrite): Activity {
  const refused = { ...write, path: asGraphPath(write.path) };
  const type = typeAimedAtBy(refused);
  const name = nameOfRefusal(refused, type);
  const change = name.startsWith('Add') ? 'Add' : refused.method === 'DELETE' ? 'Delete' : 'Update';
  const linking = refused.method === 'DELETE' ? 'Unassign' : 'Assign';
  return activity(name, type, refused.path.endsWith('$ref') ? linking : change);
}
