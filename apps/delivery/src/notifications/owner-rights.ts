import {
  GRAPH_APP_ID,
  graphScopesIn,
  isAdmitted,
  live,
  MEMBER_DEFAULTS,
  PERMISSION_IDS,
  PERMISSIONS,
  permissionsOfRoleTemplates,
  permissionsOpenedBy,
  SYSTEM_LOG,
  uniqueName,
  usableApplication,
  WATCHABLE,
  withImplied,
  type Application,
  type ChangeSubscription,
  type ObjectOf,
  type ObjectType,
  type Permission,
  type ServicePrincipal,
} from '#domain';
import { giveWay } from '#limiter';
import type { Cursor, DirectoryStore, Related } from '#storage';

type Client = { readonly principal: ServicePrincipal; readonly application?: Application };

function containersOf(id: string): Related {
  return { relation: 'member', select: 'from', id, transitive: true };
}

/** Reads what a subscription's owner may do now, by the rules that the directory has for a caller. */
export class OwnerRights {
  constructor(
    private readonly store: DirectoryStore,
    private readonly tenantId: string,
  ) {}

  async mayRead({ owner, watched }: ChangeSubscription): Promise<boolean> {
    if (owner.kind === 'operator') return !owner.tokenId || this.isInForce(owner.tokenId);
    const { read } = WATCHABLE[watched.type];
    if (owner.kind === 'application') {
      const client = await this.client(owner.appId);
      return client?.principal.id === owner.id && this.applicationHolds(owner.id, read);
    }
    const user = await this.find(this.tenantId, owner.id, 'user');
    if (!user?.accountEnabled) return false;
    const isDelegated = owner.kind === 'delegated';
    if (isDelegated && user.sessionStamp !== owner.sessionStamp) return false;
    const defaults = isDelegated && user.userType !== 'Guest' ? MEMBER_DEFAULTS : [];
    const userHolds = withImplied(defaults).has(read) || (await this.ofRoles(user.id)).has(read);
    return userHolds && (!isDelegated || this.clientHolds(owner.appId, user.id, read));
  }

  /** Returns the live principal of an appId, unless it is disabled or has lost its application. */
  async client(appId: string): Promise<Client | undefined> {
    const name = uniqueName.principal(appId);
    const principal = await this.findByName(this.tenantId, name, 'servicePrincipal');
    if (!principal?.accountEnabled) return undefined;
    const tenantId = principal.appOwnerOrganizationId;
    if (!tenantId) return { principal };
    const held = await this.findByName(tenantId, uniqueName.application(appId), 'application');
    const application = usableApplication(
      { kind: 'registered', tenantId, application: held },
      this.tenantId,
    );
    return application && { principal, application };
  }

  private async isInForce(tokenId: string): Promise<boolean> {
    const token = await this.find(SYSTEM_LOG, tokenId, 'operatorToken');
    return token !== undefined && !token.revokedDateTime;
  }

  private async applicationHolds(id: string, read: Permission): Promise<boolean> {
    const graphId = await this.graphId();
    const assignments = await Promise.all(
      PERMISSIONS.filter((each) => withImplied([each]).has(read)).map((each) =>
        this.store.claimant(
          this.tenantId,
          uniqueName.assignment(graphId, id, PERMISSION_IDS[each]),
        ),
      ),
    );
    return assignments.some(Boolean) || (await this.ofRoles(id)).has(read);
  }

  private async clientHolds(appId: string, userId: string, read: Permission): Promise<boolean> {
    const [client, graphId] = await Promise.all([this.client(appId), this.graphId()]);
    if (!client || !(await this.admits(client, userId))) return false;
    const grants = await Promise.all(
      [userId, undefined].map((id) => {
        const name = uniqueName.permissionGrant(client.principal.id, graphId, id);
        return this.findByName(this.tenantId, name, 'oauth2PermissionGrant');
      }),
    );
    return withImplied(graphScopesIn(grants).flatMap(permissionsOpenedBy)).has(read);
  }

  private async admits({ principal, application }: Client, userId: string): Promise<boolean> {
    if (!principal.appRoleAssignmentRequired) return true;
    const assignees = [userId];
    for await (const { id } of this.related('group', containersOf(userId))) assignees.push(id);
    for (const id of assignees) {
      const held = this.related('appRoleAssignment', { relation: 'grant', select: 'to', id });
      for await (const { resourceId, appRoleId } of held) {
        if (resourceId === principal.id && isAdmitted(principal, application, [appRoleId]))
          return true;
      }
    }
    return false;
  }

  private async ofRoles(id: string): Promise<Set<Permission>> {
    const templateIds: string[] = [];
    for await (const role of this.related('directoryRole', containersOf(id))) {
      templateIds.push(role.roleTemplateId);
    }
    return permissionsOfRoleTemplates(templateIds);
  }

  private async *related<Type extends ObjectType>(
    type: Type,
    related: Related,
  ): AsyncIterable<ObjectOf<Type>> {
    let after: Cursor | undefined;
    do {
      await giveWay(this.tenantId);
      const query = { types: [type], related, after, limit: 1000 };
      const page = await this.store.query(this.tenantId, query);
      yield* page.objects as ObjectOf<Type>[];
      after = page.next;
    } while (after);
  }

  private async graphId(): Promise<string> {
    return (await this.store.claimant(this.tenantId, uniqueName.principal(GRAPH_APP_ID))) ?? '';
  }

  private async find<Type extends ObjectType>(
    log: string,
    id: string,
    type: Type,
  ): Promise<ObjectOf<Type> | undefined> {
    return live((await this.store.objects(log, [id]))[0], type);
  }

  private async findByName<Type extends ObjectType>(
    log: string,
    name: string,
    type: Type,
  ): Promise<ObjectOf<Type> | undefined> {
    const id = await this.store.claimant(log, name);
    return id ? this.find(log, id, type) : undefined;
  }
}
