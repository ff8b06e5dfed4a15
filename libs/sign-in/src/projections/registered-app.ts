import { isBuiltIn, live, uniqueName, type Application, type ServicePrincipal } from '#domain';
import type { LogView } from './log-view.js';
import type { Snapshot } from './snapshot.js';

/** A service principal, with the application that it instantiates unless it stands alone. */
export interface RegisteredApp {
  readonly tenant: LogView;
  readonly principal: ServicePrincipal;
  readonly home?: { readonly tenant: LogView; readonly application: Application };
  /** The principal does not exist yet. A consent would create it, and until then it gets no token. */
  readonly isProspective?: true;
}

export async function findApp(
  snapshot: Snapshot,
  tenant: LogView,
  appId: string,
): Promise<RegisteredApp | undefined> {
  const principal = live(await tenant.named(uniqueName.principal(appId)), 'servicePrincipal');
  return principal && withApplication(snapshot, tenant, principal);
}

/** Undefined if the principal's application is gone, or is no longer offered to this tenant. */
export async function withApplication(
  snapshot: Snapshot,
  tenant: LogView,
  principal: ServicePrincipal,
): Promise<RegisteredApp | undefined> {
  if (principal.servicePrincipalType === 'Legacy' || isBuiltIn(principal)) {
    return { tenant, principal };
  }
  const { appOwnerOrganizationId: homeId, appId } = principal;
  const home = homeId === undefined ? undefined : await snapshot.tenantById(homeId);
  const application = live(await home?.named(uniqueName.application(appId)), 'application');
  if (!home || !application) return undefined;
  if (home.id !== tenant.id && application.signInAudience !== 'AzureADMultipleOrgs') {
    return undefined;
  }
  return { tenant, principal, home: { tenant: home, application } };
}
