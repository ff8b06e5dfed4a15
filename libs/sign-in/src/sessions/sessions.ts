import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { Clock, domainOf, live, type Federation, type User } from '#domain';
import { CLOCK_SKEW_MS } from '#federation';
import { hashSecret } from '#secrets';
import { ExpiringStore } from '#storage';
import { federatedDomain, isSameFederation } from '../projections/federated-domain.js';
import { Freshness } from '../projections/freshness.js';
import type { LogView } from '../projections/log-view.js';
import type { Snapshot } from '../projections/snapshot.js';
import { isFirstFactor, standingProofs } from './proofs.js';
import {
  hasCurrentStamp,
  type Authentication,
  type PastSession,
  type ProvedUser,
  type Session,
  type SessionKey,
  type SessionParticipant,
  type SessionReference,
} from './session.js';
import { sessionStoreKey } from './store-keys.js';

/** Sign-out reaches this many of a browser's sessions, newest first. */
const MOST_PAST_SESSIONS = 20;
/** Sign-out tells this many applications. */
export const MOST_PARTICIPANTS = 200;

/** A user as the projections have them now. */
export interface CurrentUser {
  readonly tenant: LogView;
  readonly user: User;
  readonly federation: Federation | undefined;
}

export interface AuthenticatedUser extends CurrentUser {
  readonly session: Authentication;
}

/** A user whose browser has a session. */
export interface SignedInUser extends AuthenticatedUser {
  readonly session: Session;
}

/** Reads and ends sessions. Only login's `SessionWriter` starts one. */
@Injectable()
export class Sessions {
  /** The participants that this process has stored, so that their later tokens cost no write. */
  private readonly noted = new LRUCache<string, string>({
    maxSize: 2 ** 21,
    sizeCalculation: (subject, key) => subject.length + key.length,
  });

  constructor(
    private readonly store: ExpiringStore,
    private readonly freshness: Freshness,
    private readonly clock: Clock,
  ) {}

  /** The session, unless it has ended, or has gained a proof since the reference was made. */
  async find(reference: SessionReference | undefined): Promise<Session | undefined> {
    if (!reference) return undefined;
    const session = await this.store.get<Session>(sessionStoreKey.session(reference));
    return session?.generation === reference.generation ? session : undefined;
  }

  /** Whether the session goes on, with whatever proofs it has gained. */
  async exists(session: SessionKey): Promise<boolean> {
    return (await this.store.get(sessionStoreKey.session(session))) !== undefined;
  }

  /** A user's stored sessions. `userOf` says which of them the directory has not ended since. */
  ofUser(tenantId: string, userId: string): Promise<Session[]> {
    return this.store.list(sessionStoreKey.sessionsOf(tenantId, userId));
  }

  /** The user, unless something has happened in the directory that ends their sessions. */
  async userOf(snapshot: Snapshot, proved: ProvedUser): Promise<CurrentUser | undefined> {
    const tenant = await snapshot.tenantById(proved.tenantId);
    if (!tenant) return undefined;
    await this.freshness.require(tenant);
    const user = live(await tenant.object(proved.userId), 'user');
    if (!user?.accountEnabled || !hasCurrentStamp(proved, user)) return undefined;
    const domain = await federatedDomain(tenant, domainOf(user.userPrincipalName));
    if (!isSameFederation(domain, proved.federation)) return undefined;
    return { tenant, user, federation: domain?.federation };
  }

  /** A sign-in with its user, and with only the proofs that still count, if those are enough. */
  async authenticated<Given extends Authentication>(
    snapshot: Snapshot,
    given: Given,
  ): Promise<(CurrentUser & { readonly session: Given }) | undefined> {
    const current = await this.userOf(snapshot, given);
    if (!current) return undefined;
    const proofs = standingProofs(given.proofs, current, this.clock.now());
    if (!proofs.some(isFirstFactor)) return undefined;
    return { session: proofs === given.proofs ? given : { ...given, proofs }, ...current };
  }

  /** The session with its user, if both are still good. */
  async signedIn(
    snapshot: Snapshot,
    reference: SessionReference | undefined,
  ): Promise<SignedInUser | undefined> {
    const session = await this.find(reference);
    return session && this.authenticated(snapshot, session);
  }

  /** A participant is kept until the last token that the session could give it has expired. */
  async noteParticipant(
    session: Session,
    participant: SessionParticipant,
    tokenLifetimeMs: number,
  ): Promise<void> {
    const { protocol, appId, returnAddress, issuer, sealedSubject = '' } = participant;
    const name = `${protocol} ${appId} ${issuer ?? returnAddress}`;
    const expiresAt = session.expiresAt + tokenLifetimeMs + CLOCK_SKEW_MS;
    const noted = `${session.sid} ${expiresAt} ${name}`;
    if (this.noted.get(noted) === sealedSubject) return;
    const key = `${sessionStoreKey.participantsOf(session.sid)}:${hashSecret(name)}`;
    await this.store.set(key, participant, expiresAt);
    this.noted.set(noted, sealedSubject);
  }

  participantsOf({ sid }: SessionKey): Promise<SessionParticipant[]> {
    return this.store.list(sessionStoreKey.participantsOf(sid), MOST_PARTICIPANTS);
  }

  end(session: SessionKey): Promise<void> {
    return this.store.delete(sessionStoreKey.session(session));
  }

  /** Ends the browser's session and its earlier ones, and returns them. */
  async endAllIn(reference: SessionReference): Promise<PastSession[]> {
    const sessions = await this.allIn(reference);
    await Promise.all(sessions.map((session) => this.end(session)));
    return sessions;
  }

  /** The browser's session and its earlier ones, the current one first. */
  async allIn(reference: SessionReference): Promise<PastSession[]> {
    const { tenantId, userId, sid, browser } = reference;
    const kind = sessionStoreKey.pastSessionsIn(browser);
    const listed = await this.store.list<PastSession>(kind, MOST_PAST_SESSIONS);
    // A copy of an old cookie can fill the list from elsewhere, so the list is not relied on.
    const own = listed.find((each) => each.sid === sid) ?? { tenantId, userId, sid };
    return [own, ...listed.filter((each) => each !== own)];
  }
}
