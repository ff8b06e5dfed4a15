import { Injectable } from '@nestjs/common';
import type { JWTPayload } from 'jose';
import { Clock, GRAPH_APP_ID, isAdmitted } from '#domain';
import { Authorizations, hasCurrentStamp, hasLapsed } from '#sign-in';
import { DirectoryStore } from '#storage';
import { applicationOf } from '../state/application-of.js';
import { HeadCache } from '../state/head-cache.js';
import { StateReader } from '../state/state-reader.js';
import { simulatedIn, type Caller } from './caller.js';
import { readDelegationFacts, type DelegationFacts } from './delegation-facts.js';
import { delegationOf, heldByBoth } from './delegation.js';
import { invalidToken } from './token-verifier.js';

/** Turns a user's access token into a caller, by the directory as it is at this moment. */
@Injectable()
export class DelegatedCallers {
  private readonly facts: HeadCache<DelegationFacts | undefined>;

  constructor(
    private readonly store: DirectoryStore,
    private readonly authorizations: Authorizations,
    private readonly clock: Clock,
  ) {
    this.facts = new HeadCache(store);
  }

  /** The token's signature, issuer and audience have been checked. */
  async of(tenantId: string, userId: string, claims: JWTPayload): Promise<Caller> {
    const { scp, azp: clientAppId } = claims;
    const authorization = await this.authorizations.of(claims);
    const isOwn = authorization?.tenantId === tenantId && authorization.userId === userId;
    if (!isOwn || typeof scp !== 'string' || typeof clientAppId !== 'string') {
      throw invalidToken("It has been revoked, or is not a user's access token.");
    }
    const facts = await this.facts.get(tenantId, `${userId}/${clientAppId}`, (state) =>
      readDelegationFacts(state, userId, clientAppId),
    );
    if (!facts) throw invalidToken('Its user or its application is deleted or disabled.');
    const isSameProvider = facts.federationId === authorization.federation?.id;
    if (!hasCurrentStamp(authorization, facts.user) || !isSameProvider) {
      throw invalidToken("Its user's sessions have been ended.");
    }
    if (hasLapsed(authorization.proofs, facts.user, this.clock.now())) {
      throw invalidToken('The passkey or the access pass that its user signed in with has ended.');
    }
    await this.requireClient(tenantId, facts);

    const named = scp.split(' ');
    const scopes = facts.consented.filter((scope) => named.includes(scope));
    const isGuest = facts.user.userType === 'Guest';
    const delegation = delegationOf(scopes, facts.permissionsOfRoles, isGuest);
    const permissions = heldByBoth(delegation);
    const simulated = simulatedIn(facts.simulating, scopes, facts.permissionsOfRoles);
    const wayIn = { ...authorization.origin, appIds: [clientAppId, GRAPH_APP_ID] };
    return { kind: 'user', tenantId, actor: userId, permissions, simulated, delegation, wayIn };
  }

  /** The application may be another tenant's, whose writes do not outdate the cached facts. */
  private async requireClient(tenantId: string, facts: DelegationFacts): Promise<void> {
    const tenant = new StateReader(this.store, tenantId);
    const application = await applicationOf(this.store, tenant, facts.client);
    if (facts.client.appOwnerOrganizationId !== undefined && !application) {
      throw invalidToken('Its application is deleted or disabled.');
    }
    if (!isAdmitted(facts.client, application, facts.assignedRoleIds)) {
      throw invalidToken('Its application requires an assignment, and its user has none.');
    }
  }
}
