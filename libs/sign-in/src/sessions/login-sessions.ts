import { Inject, Injectable } from '@nestjs/common';
import { Clock, domainOf, live, type Federation, type User } from '#domain';
import { SETTINGS, type Settings } from '#platform';
import { ExpiringStore } from '#storage';
import {
  federatedDomain,
  isSameFederation,
  type FederationReference,
} from '../projections/federated-domain.js';
import { Freshness } from '../projections/freshness.js';
import type { LogView } from '../projections/log-view.js';
import type { Snapshot } from '../projections/snapshot.js';

/** That a user proved who they are. It holds ids only. */
export interface Authentication {
  /** Login's session: the hash of its cookie. */
  readonly sessionId: string;
  readonly tenantId: string;
  readonly userId: string;
  readonly sessionStamp: string;
  readonly authenticatedAt: number;
  /** Absent after a password. */
  readonly federation?: FederationReference;
}

export interface SignedInUser {
  readonly tenant: LogView;
  readonly user: User;
  readonly federation: Federation | undefined;
}

function keyOf(sessionId: string): string {
  return `login:session:${sessionId}`;
}

/** Login's sessions. Each of the STS's rests on one, so ending this ends both. */
@Injectable()
export class LoginSessions {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly store: ExpiringStore,
    private readonly freshness: Freshness,
    private readonly clock: Clock,
  ) {}

  start(authentication: Authentication): Promise<void> {
    const expiresAt = this.clock.now() + this.settings.sessionLifetime;
    return this.store.set(keyOf(authentication.sessionId), authentication, expiresAt);
  }

  find(sessionId: string): Promise<Authentication | undefined> {
    return this.store.get(keyOf(sessionId));
  }

  end(sessionId: string): Promise<Authentication | undefined> {
    return this.store.take(keyOf(sessionId));
  }

  /** `wfresh` is the oldest acceptable sign-in, in minutes. */
  isRecent({ authenticatedAt }: Authentication, wfresh: number | undefined): boolean {
    if (wfresh === undefined) return true;
    return wfresh > 0 && this.clock.now() - authenticatedAt < wfresh * 60_000;
  }

  /** The user, unless something has happened in the directory that ends their session. */
  async userOf(
    snapshot: Snapshot,
    authentication: Omit<Authentication, 'sessionId' | 'authenticatedAt'>,
  ): Promise<SignedInUser | undefined> {
    const tenant = await snapshot.tenantById(authentication.tenantId);
    if (!tenant) return undefined;
    await this.freshness.require(tenant);
    const user = live(await tenant.object(authentication.userId), 'user');
    if (!user?.accountEnabled || user.sessionStamp !== authentication.sessionStamp) {
      return undefined;
    }
    const domain = await federatedDomain(tenant, domainOf(user.userPrincipalName));
    if (!isSameFederation(domain, authentication.federation)) return undefined;
    return { tenant, user, federation: domain?.federation };
  }
}
