import {
  assignmentsOf,
  enabledScopeNamed,
  grantsMatching,
  roleIdOf,
  roleLabel,
  route,
  type ServicePrincipal,
} from '#client';
import { DEFAULT_APP_ROLE_ID, GRAPH_APP_ID, GRAPH_SCOPES, graphRoleOf, scopeValues } from '#domain';
import type { AssignmentResponse } from '#schema';
import { Failure } from '#terminal';
import { byText, comesWithTenant, type Inventory } from './inventory.js';

/** What `apply` will make of a name, or nothing if it will refuse it. */
function asApplied<Value>(resolve: () => Value): Value | undefined {
  try {
    return resolve();
  } catch (error) {
    if (error instanceof Failure) return undefined;
    throw error;
  }
}

function inOrder(entries: object[]): object[] {
  return entries.sort((a, b) => byText(JSON.stringify(a), JSON.stringify(b)));
}

export async function permissionsOf(
  { graph, all }: Inventory,
  { id }: ServicePrincipal,
): Promise<string[]> {
  const api = all.principals.find(({ appId }) => appId === GRAPH_APP_ID);
  const held = await graph.list<AssignmentResponse>(
    route`/servicePrincipals/${id}/appRoleAssignments?$top=999`,
  );
  return held
    .filter(({ resourceId }) => resourceId === api?.id)
    .flatMap(({ appRoleId }) => graphRoleOf(appRoleId) ?? [])
    .sort(byText);
}

export async function assignmentEntries(
  inventory: Inventory,
  resource: ServicePrincipal,
): Promise<object[]> {
  const entries = (await assignmentsOf(inventory.graph, resource)).flatMap((each) => {
    const { principalId: id, principalDisplayName, principalType, appRoleId } = each;
    const to = inventory.reference(
      { id, displayName: principalDisplayName ?? id },
      `an assignee of ${resource.displayName}`,
    );
    if (!to) return [];
    const memberType = principalType === 'ServicePrincipal' ? 'Application' : 'User';
    const label = roleLabel(resource, appRoleId);
    const names = appRoleId === DEFAULT_APP_ROLE_ID ? [undefined] : [label, appRoleId];
    const fitting = names.filter(
      (name) => asApplied(() => roleIdOf(resource, name, memberType)) === appRoleId,
    );
    if (fitting.length > 0) return { to, role: fitting[0] };
    return (
      inventory.omit(
        `The assignment of ${to} to ${resource.displayName} (${label}): that role can no longer be given.`,
      ) ?? []
    );
  });
  return inOrder(entries);
}

export async function consentEntries(
  inventory: Inventory,
  client: ServicePrincipal,
): Promise<object[]> {
  const entries = (await grantsMatching(inventory.graph, { clientId: client.id })).flatMap(
    (grant) => {
      const api = inventory.all.principals.find(({ id }) => id === grant.resourceId);
      const isGraph = api?.appId === GRAPH_APP_ID;
      const what = `consent to ${client.displayName} on ${api?.displayName ?? grant.resourceId}`;
      if (!api || (!isGraph && comesWithTenant(api))) return inventory.omit(`A ${what}.`) ?? [];
      const user =
        grant.principalId &&
        inventory.reference({ id: grant.principalId }, `the giver of a ${what}`);
      // Without its user, the entry would be a consent for everyone.
      if (grant.principalId && !user) return [];
      const offer = {
        displayName: api.displayName,
        scopes: isGraph ? GRAPH_SCOPES : (api.oauth2PermissionScopes ?? []),
      };
      const scopes = scopeValues(grant.scope ?? '').filter(
        (scope) =>
          asApplied(() => enabledScopeNamed(offer, scope)) ??
          inventory.omit(`${scope} in a ${what}: the API no longer offers it.`),
      );
      return scopes.length > 0
        ? { api: isGraph ? null : inventory.appName(api.appId), user, scopes }
        : [];
    },
  );
  return inOrder(entries);
}
