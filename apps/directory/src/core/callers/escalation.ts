import {
  demandOf,
  forbidden,
  GRAPH_APP_ID,
  permissionOfRole,
  PERMISSIONS,
  permissionsGivenBy,
  scopeValues,
  type Demand,
  type NewEvent,
  type Permission,
} from '#domain';
import { ownerOfName } from '../state/name-owner.js';
import type { StateReader } from '../state/state-reader.js';
import type { Caller } from './caller.js';
import { privilegesOf } from './privileges.js';

/** Holds the events of one command to their demands, so that no caller gains more than it holds. */
export class EscalationCheck {
  /**
   * The objects that have no permission which the caller lacks. That stays true throughout the
   * command, because the caller cannot give away what it lacks.
   */
  private readonly withinReach = new Set<string>();

  constructor(private readonly caller: Caller) {}

  /** `state` is that of the event's log, before the event. */
  async require(state: StateReader, event: NewEvent): Promise<void> {
    const demand = demandOf(event);
    if (!demand) throw forbidden();
    if (this.caller.kind === 'operator' || this.caller.kind === 'system') return;
    if (!(await this.meets(demand, state, event.subject))) throw forbidden();
  }

  private async meets(demand: Demand, state: StateReader, subject: string): Promise<boolean> {
    const { tenantId } = this.caller;
    switch (demand.kind) {
      case 'nothing':
        return true;
      case 'subject':
        return this.reaches(state, subject);
      case 'appRole': {
        const resource = await state.find(subject, 'servicePrincipal');
        const permission = resource?.appId === GRAPH_APP_ID && permissionOfRole(demand.appRoleId);
        if (!permission) return true;
        if (!this.holds([permission])) return false;
        return demand.revokedFrom === undefined || this.reaches(state, demand.revokedFrom);
      }
      case 'scopes': {
        const resource = await state.find(demand.resourceId, 'servicePrincipal');
        if (!resource) return false;
        const held = scopeValues((await state.find(subject, 'oauth2PermissionGrant'))?.scope ?? '');
        const scopes = scopeValues(demand.scope).filter((value) => !held.includes(value));
        return this.holds(
          permissionsGivenBy({ resourceAppId: resource.appId, scopes, appRoleIds: [] }),
        );
      }
      case 'permission':
        return this.holds([demand.permission]);
      case 'allOf':
        return this.holds(demand.permissions);
      case 'everyPermission':
        return this.holds(PERMISSIONS);
      case 'ownTenant':
        return subject === tenantId;
      case 'freeName': {
        if ((demand.claimedFor ?? tenantId) !== tenantId) return false;
        if (await state.object(subject)) return false;
        return ((await ownerOfName(state, subject)) ?? tenantId) === tenantId;
      }
      case 'ownName': {
        const claim = await state.find(subject, 'holding');
        return claim?.tenantId === tenantId || (await ownerOfName(state, subject)) === tenantId;
      }
      case 'operator':
        return false;
    }
  }

  private async reaches(state: StateReader, id: string): Promise<boolean> {
    if (this.withinReach.has(id) || this.holds(PERMISSIONS)) return true;
    const object = await state.object(id);
    if (!object || !this.holds(await privilegesOf(state, object))) return false;
    this.withinReach.add(id);
    return true;
  }

  private holds(permissions: readonly Permission[]): boolean {
    return permissions.every((permission) => this.caller.permissions.has(permission));
  }
}
