import {
  APPLICATION,
  matchesOf,
  SERVICE_PRINCIPAL,
  type Application,
  type ExposedScope,
  type Resource,
  type ScopeOffer,
  type ServicePrincipal,
} from '#client';
import { fold, GRAPH_APP_ID, GRAPH_APP_ROLES, GRAPH_SCOPES, isGuid } from '#domain';
import type { Given } from './format.js';
import type { Place } from './source.js';
import type { Handle, TenantPlan } from './tenant-plan.js';
import type { DirectoryFile, Wanted } from './wanted.js';

export type Declared<Entry> = Wanted<Entry> & { readonly handle: Handle };

/** A client or an API that the file names, with the scopes and roles that it will have by then. */
export interface Party extends ScopeOffer, Resource {
  /** It is unknown until the run has created an object that has no fixed appId. */
  readonly appId: () => string | undefined;
  /** False for another tenant's application, until this one has a principal for it. */
  readonly isKnown: boolean;
}

const GRAPH: Party = {
  displayName: 'Microsoft Graph',
  appId: () => GRAPH_APP_ID,
  scopes: GRAPH_SCOPES,
  appRoles: GRAPH_APP_ROLES,
  isKnown: true,
};

type Held = Partial<Application & ServicePrincipal> | undefined;

function scopesOf(held: Held): readonly ExposedScope[] | undefined {
  return held?.api?.oauth2PermissionScopes ?? held?.oauth2PermissionScopes;
}

/** Finds the applications and service principals that one tenant's entries refer to. */
export class RegisteredNames {
  constructor(
    private readonly plan: TenantPlan,
    private readonly file: DirectoryFile,
    private readonly applications: readonly Declared<Given<'application'>>[],
    private readonly principals: readonly Declared<Given<'servicePrincipal'>>[],
  ) {}

  /** An appId need not be known here. No name means the directory's API. */
  async find(name: string | undefined, place: Place): Promise<Party | undefined> {
    if (name === undefined || [GRAPH_APP_ID, fold(GRAPH.displayName)].includes(fold(name)))
      return GRAPH;
    const { plan } = this;
    const handles = plan.declaredAs([APPLICATION, SERVICE_PRINCIPAL], name);
    const principal = this.principals.find(({ handle }) => handles.includes(handle));
    const appId = principal?.given.appId ?? (isGuid(name) ? fold(name) : undefined);
    const own = this.applications.find(
      ({ handle, given }) => handles.includes(handle) || (appId && given.appId === appId),
    );
    const everywhere = this.file.tenants.flatMap(({ applications }) => applications);
    const given = (own ?? everywhere.find((each) => appId && each.given.appId === appId))?.given;
    const handle = (own ?? principal)?.handle;
    const held: Held =
      handle?.entry ?? (await this.stored(appId ?? (handle ? undefined : name), place));
    if (!handle && !held && !appId)
      return place.problem(`There is no application or service principal "${name}".`);
    return {
      displayName: name,
      appId: () => held?.appId ?? given?.appId ?? appId ?? (handle?.entry as Held)?.appId,
      scopes: given?.api?.oauth2PermissionScopes ?? scopesOf(held) ?? [],
      appRoles: given?.appRoles ?? principal?.given.appRoles ?? held?.appRoles ?? [],
      isKnown: Boolean(given ?? held) || !appId,
    };
  }

  private async stored(name: string | undefined, place: Place): Promise<Held> {
    const { graph } = this.plan;
    for (const kind of [SERVICE_PRINCIPAL, APPLICATION]) {
      const [match, another] = graph && name ? await matchesOf(graph, [kind], name) : [];
      if (another) place.problem(`"${name}" names more than one object.`);
      if (match) return match.entry;
    }
    return undefined;
  }
}
