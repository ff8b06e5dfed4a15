import { randomUUID } from 'node:crypto';
import { Inject, Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Clock, LONGEST_TOKEN_MINUTES } from '#domain';
import { CLOCK_SKEW_MS } from '#federation';
import { SETTINGS, type Settings } from '#platform';
import {
  browserKindOf,
  clientAddressOf,
  isFirstFactor,
  Sessions,
  sessionStoreKey,
  withProof,
  type PastSession,
  type Proof,
  type ProvedUser,
  type Session,
  type SessionReference,
} from '#sign-in';
import { ExpiringStore } from '#storage';
import { LoginCookies } from './login-cookies.js';

const LONGEST_TOKEN_MS = LONGEST_TOKEN_MINUTES * 60_000 + CLOCK_SKEW_MS;

/** A revocation or a change of provider since the session began rules out adding a proof to it. */
function isSameUser(session: Session, user: ProvedUser): boolean {
  return (
    session.tenantId === user.tenantId &&
    session.userId === user.userId &&
    session.sessionStamp === user.sessionStamp &&
    session.federation?.id === user.federation?.id
  );
}

/** The only code that stores a session. Only `LoginFlow` starts one. */
@Injectable()
export class SessionWriter {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly store: ExpiringStore,
    private readonly sessions: Sessions,
    private readonly cookies: LoginCookies,
    private readonly clock: Clock,
  ) {}

  /**
   * Adds the proof to the browser's session if that is the same user's, and otherwise replaces it.
   * A second factor alone begins no session, and does not make one last longer.
   */
  async start(reply: FastifyReply, user: ProvedUser, proof: Proof): Promise<Session | undefined> {
    const reference = this.cookies.sessionReference.read(reply.request);
    const previous = await this.sessions.find(reference);
    const continued = previous && isSameUser(previous, user) ? previous : undefined;
    const isSignIn = isFirstFactor(proof);
    if (!continued && !isSignIn) return undefined;
    const { tenantId, userId, sessionStamp, federation } = user;
    const now = this.clock.now();
    const past: PastSession = { tenantId, userId, federation, sid: continued?.sid ?? randomUUID() };
    const session: Session = {
      ...past,
      sessionStamp,
      generation: randomUUID(),
      browser: reference?.browser ?? this.cookies.browser(reply.request, reply),
      proofs: withProof(continued?.proofs ?? [], proof),
      startedAt: continued?.startedAt ?? now,
      expiresAt: continued && !isSignIn ? continued.expiresAt : now + this.settings.sessionLifetime,
      ipAddress: clientAddressOf(reply.request),
      browserKind: browserKindOf(reply.request.headers['user-agent']),
    };
    const tokensEndAt = session.expiresAt + LONGEST_TOKEN_MS;
    await Promise.all([
      previous && !continued && this.sessions.end(previous),
      this.store.set(sessionStoreKey.session(session), session, session.expiresAt),
      this.store.set(sessionStoreKey.pastSession(session), past, tokensEndAt),
    ]);
    this.cookies.sessionReference.write(reply, session);
    return session;
  }

  /**
   * Lets the session in which a user has changed their password outlast that change, with its
   * proofs. A copy of its cookie does not, and a session that has ended meanwhile stays ended.
   */
  async carryOver(
    reply: FastifyReply,
    reference: SessionReference,
    sessionStamp: string,
  ): Promise<Session | undefined> {
    const previous = await this.sessions.find(reference);
    if (!previous) return undefined;
    const session = { ...previous, sessionStamp, generation: randomUUID() };
    await this.store.set(sessionStoreKey.session(session), session, session.expiresAt);
    this.cookies.sessionReference.write(reply, session);
    return session;
  }
}
