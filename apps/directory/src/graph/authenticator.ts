import { Inject, Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import type { JWTPayload } from 'jose';
import {
  accessTokenIssuerOf,
  forbidden,
  GRAPH_APP_ID,
  GRAPH_RESOURCE,
  invalid,
  isGuid,
  LEGACY_GRAPH_APP_ID,
  OTHER_ROLE_IDS,
  withImplied,
  type Organization,
  type Permission,
  type ServicePrincipal,
} from '#domain';
import { bearerTokenOf, OperatorTokens, SETTINGS, unauthenticated, type Settings } from '#platform';
import { AUTHORIZATION_CLAIM } from '#sign-in';
import { DirectoryStore, SharedReads } from '#storage';
import { operatorIn, simulatedIn, type Caller } from '../core/callers/caller.js';
import { DelegatedCallers } from '../core/callers/delegated-callers.js';
import {
  directoryRolesOf,
  grantedPermissions,
  permissionsOfRoles,
} from '../core/callers/privileges.js';
import { invalidToken, TokenVerifier } from '../core/callers/token-verifier.js';
import { applicationOf } from '../core/state/application-of.js';
import { HeadCache } from '../core/state/head-cache.js';
import { StateReader } from '../core/state/state-reader.js';
import { TenantFinder } from '../core/state/tenant-finder.js';
import { BrowserSessions } from './browser-sessions.js';

interface PrincipalPrivileges {
  readonly principal: ServicePrincipal | undefined;
  readonly granted: readonly Permission[];
  readonly roles: readonly string[];
  readonly simulating: Organization | undefined;
}

function isForDirectory(audience: unknown, tenantId: string): boolean {
  if (audience === GRAPH_RESOURCE || audience === GRAPH_APP_ID) return true;
  const legacy = typeof audience === 'string' ? audience.toLowerCase() : '';
  return legacy.startsWith(`${LEGACY_GRAPH_APP_ID}/`) && legacy.endsWith(`@${tenantId}`);
}

function claimed<Value>(held: readonly Value[], claim: unknown): Value[] {
  return Array.isArray(claim) ? held.filter((value) => claim.includes(value)) : [];
}

async function readPrivileges(state: StateReader, id: string): Promise<PrincipalPrivileges> {
  const [[principal, simulating], granted, roles] = await Promise.all([
    state.findWithSimulating(id, 'servicePrincipal'),
    grantedPermissions(state, id),
    directoryRolesOf(state, id),
  ]);
  return { principal, granted, roles, simulating };
}

/** Says who a request to the directory API is from, and what they may do at this moment. */
@Injectable()
export class Authenticator {
  private readonly privileges: HeadCache<PrincipalPrivileges>;
  private readonly bearers = new SharedReads((claims: JWTPayload) => this.bearer(claims));

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly store: DirectoryStore,
    private readonly operatorTokens: OperatorTokens,
    private readonly tokens: TokenVerifier,
    private readonly tenants: TenantFinder,
    private readonly sessions: BrowserSessions,
    private readonly delegated: DelegatedCallers,
  ) {
    this.privileges = new HeadCache(store);
  }

  async authenticate(request: FastifyRequest): Promise<Caller> {
    const token = this.sessions.appliesTo(request) ? undefined : bearerTokenOf(request);
    const named = request.headers['tenantry-tenant']?.toString();
    const operator =
      token && !this.tokens.hasVerified(token) && (await this.operatorTokens.actorOf(token));
    if (operator) {
      if (!named)
        throw invalid('With the operator token, name a tenant in the Tenantry-Tenant header.');
      return operatorIn((await this.tenants.require(named)).id, operator);
    }
    const caller = token
      ? await this.bearers.get(await this.tokens.verify(token, 'sts'))
      : await this.administrator(request);
    if (named && (await this.tenants.find(named))?.id !== caller.tenantId) throw forbidden();
    return caller;
  }

  private async administrator(request: FastifyRequest): Promise<Caller> {
    const caller = await this.sessions.callerOf(request);
    if (!caller) throw unauthenticated('The console session has ended. Sign in again.');
    return caller;
  }

  /**
   * ID tokens are signed with the same key, but one is refused even if it has Graph's audience. It
   * lacks the claim that marks a delegated token, and its `oid` is no service principal.
   */
  private async bearer(claims: JWTPayload): Promise<Caller> {
    const { tid, oid, iss, aud } = claims;
    if (typeof tid !== 'string' || !isGuid(tid) || typeof oid !== 'string') {
      throw invalidToken('It names no caller.');
    }
    if (iss !== accessTokenIssuerOf(this.settings.stsUrl, tid))
      throw invalidToken('Invalid issuer.');
    if (!isForDirectory(aud, tid)) throw invalidToken('Invalid audience.');
    return AUTHORIZATION_CLAIM in claims
      ? this.delegated.of(tid, oid, claims)
      : this.application(tid, oid, claims);
  }

  /** An application gets only the permissions that its token names and that it still holds. */
  private async application(
    tid: string,
    oid: string,
    { roles, wids }: JWTPayload,
  ): Promise<Caller> {
    const held = await this.privileges.get(tid, oid, (state) => readPrivileges(state, oid));
    const { principal } = held;
    const orphaned =
      principal?.appOwnerOrganizationId !== undefined &&
      !(await applicationOf(this.store, new StateReader(this.store, tid), principal));
    if (!principal?.accountEnabled || orphaned) {
      throw invalidToken('Its application is deleted or disabled.');
    }
    const byRole = permissionsOfRoles(claimed(held.roles, wids));
    const granted = [...claimed(held.granted, roles), ...byRole];
    const permissions = withImplied(granted);
    // These open nothing here, but a strict simulation asks for some of them.
    const others = held.simulating ? claimed(Object.keys(OTHER_ROLE_IDS), roles) : [];
    const simulated = simulatedIn(held.simulating, [...granted, ...others], byRole);
    return { kind: 'application', tenantId: tid, actor: oid, permissions, simulated };
  }
}
