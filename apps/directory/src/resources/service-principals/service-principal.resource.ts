import {
  appRolesOf,
  CONSOLE_APP_ID,
  CONSOLE_REPLY_PATH,
  globalNameId,
  isGuid,
  permissionScopesOf,
  redirectUrisOf,
  SYSTEM_LOG,
  uniqueName,
  usableApplication,
  type ServicePrincipal,
} from '#domain';
import type { Filter } from '#odata';
import { SERVICE_PRINCIPAL_PROPERTIES, type ServicePrincipalResponse } from '#schema';
import { applicationOf } from '../../core/state/application-of.js';
import { ownerOfName } from '../../core/state/name-owner.js';
import { StateReader } from '../../core/state/state-reader.js';
import { mapTests } from '../../graph/filters.js';
import {
  MEMBERSHIPS,
  OWNED_OBJECTS,
  OWNERS,
  type Resource,
  type ResourceContext,
} from '../../graph/resource.js';
import { assignedRoles } from '../assignments/assignment.resource.js';
import { storedCredentialsView } from '../credentials/credential.views.js';
import { OWN_GRANTS } from '../permission-grants/permission-grant.resource.js';
import { rolesView } from '../registrations/app-roles.js';
import { infoView } from '../registrations/info.js';
import { scopesView } from '../registrations/permission-scopes.js';

type PrincipalView = Pick<
  ServicePrincipalResponse,
  | 'passwordCredentials'
  | 'keyCredentials'
  | 'appDisplayName'
  | 'appDescription'
  | 'info'
  | 'samlMetadataUrl'
  | 'signInAudience'
  | 'appRoles'
  | 'oauth2PermissionScopes'
  | 'servicePrincipalNames'
  | 'replyUrls'
  | 'homepage'
  | 'logoutUrl'
>;

/** An application's principal shows what it inherits, which is looked up and never copied. */
async function view(principal: ServicePrincipal, context: ResourceContext): Promise<PrincipalView> {
  const { store, settings } = context.services;
  const application = await applicationOf(store, context.state, principal);
  const standAlone = principal.servicePrincipalType === 'Legacy';
  const names = [
    ...(standAlone ? [] : [principal.appId]),
    ...(application?.servicePrincipalNames ?? []),
    ...principal.servicePrincipalNames,
  ];
  const isConsole = principal.appId === CONSOLE_APP_ID;
  const inherited = isConsole
    ? [settings.directoryUrl + CONSOLE_REPLY_PATH]
    : redirectUrisOf(application ?? principal);
  return {
    ...storedCredentialsView(principal, context),
    appDisplayName: application?.displayName ?? null,
    appDescription: application?.description ?? null,
    info: infoView(principal, application),
    samlMetadataUrl: application?.samlMetadataUrl ?? null,
    signInAudience: application?.signInAudience ?? null,
    appRoles: rolesView(
      appRolesOf(principal, application),
      standAlone ? 'ServicePrincipal' : 'Application',
    ),
    oauth2PermissionScopes: scopesView(permissionScopesOf(principal, application)),
    servicePrincipalNames: [...new Set(names)],
    replyUrls: [...new Set([...inherited, ...principal.replyUrls])],
    homepage: principal.homepage ?? application?.homepage ?? null,
    logoutUrl: principal.logoutUrl ?? application?.logoutUrl ?? null,
  };
}

/** The appIds of applications whose principals inherit a name. */
async function appIdsNamed(
  name: string,
  { services: { store }, tenantId }: ResourceContext,
): Promise<string[]> {
  if (isGuid(name)) return [name.toLowerCase()];
  const owner = await ownerOfName(new StateReader(store, SYSTEM_LOG), globalNameId.realm(name));
  const homes = [...new Set([tenantId, owner ?? tenantId])];
  const found = await Promise.all(
    homes.map(async (home) => {
      const application = await new StateReader(store, home).findByName(
        uniqueName.spn(name),
        'application',
      );
      return (
        usableApplication({ kind: 'registered', tenantId: home, application }, tenantId)?.appId ??
        []
      );
    }),
  );
  return found.flat();
}

/**
 * Makes `servicePrincipalNames/any(n: n eq '…')` also match the names that a principal inherits
 * from its application, since tools find principals that way.
 */
function widen(filter: Filter, context: ResourceContext): Promise<Filter> {
  return mapTests(filter, async (test) => {
    const predicate =
      test.kind === 'any' && test.property === 'servicePrincipalNames' ? test.predicate : undefined;
    const given =
      predicate?.kind === 'in'
        ? predicate.values
        : predicate?.kind === 'eq'
          ? [predicate.value]
          : [];
    const names = given.filter((name) => typeof name === 'string');
    const values = (await Promise.all(names.map((name) => appIdsNamed(name, context)))).flat();
    return values.length > 0
      ? { kind: 'or', operands: [test, { kind: 'in', property: 'appId', values }] }
      : test;
  });
}

export const SERVICE_PRINCIPALS = {
  type: 'servicePrincipal',
  graphType: 'servicePrincipal',
  collection: 'servicePrincipals',
  properties: SERVICE_PRINCIPAL_PROPERTIES,
  read: ['Application.Read.All'],
  keys: { appId: uniqueName.principal },
  navigations: {
    ...MEMBERSHIPS,
    owners: OWNERS,
    ownedObjects: OWNED_OBJECTS,
    appRoleAssignments: assignedRoles('Application.Read.All'),
    appRoleAssignedTo: { ...assignedRoles('Application.Read.All'), relation: 'assignment' },
    oauth2PermissionGrants: OWN_GRANTS,
  },
  view,
  widen,
} satisfies Resource<'servicePrincipal'>;
