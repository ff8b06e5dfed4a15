import { Command, CommandHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { Clock, notFound, type Federation, type User } from '#domain';
import { isoTime } from '#lag';
import type { SessionResponse } from '#schema';
import {
  hasCurrentStamp,
  isFirstFactor,
  isSecondFactor,
  sessionStoreKey,
  standingProofs,
  type Session,
  type SessionKey,
} from '#sign-in';
import { ExpiringStore } from '#storage';

interface Owner {
  readonly tenantId: string;
  readonly user: User;
  readonly federation: Federation | undefined;
}

/** Returns nothing for a stored session that a change in the directory has ended. */
function sessionView(session: Session, owner: Owner, now: number): SessionResponse | undefined {
  const { user, federation } = owner;
  const proofs = standingProofs(session.proofs, owner, now);
  const isCurrent = hasCurrentStamp(session, user) && session.federation?.id === federation?.id;
  if (!isCurrent || !user.accountEnabled || !proofs.some(isFirstFactor)) return undefined;
  return {
    id: session.sid,
    createdDateTime: isoTime(session.startedAt),
    expirationDateTime: isoTime(session.expiresAt),
    methods: [...new Set(proofs.map(({ method }) => method))],
    isMultiFactor: proofs.some(isSecondFactor),
    ipAddress: session.ipAddress ?? null,
    browser: session.browserKind ?? null,
  };
}

/** A user's browser sessions, newest first. */
export class ListSessions extends Query<SessionResponse[]> {
  constructor(readonly owner: Owner) {
    super();
  }
}

@QueryHandler(ListSessions)
export class ListSessionsHandler {
  constructor(
    private readonly store: ExpiringStore,
    private readonly clock: Clock,
  ) {}

  async execute({ owner }: ListSessions): Promise<SessionResponse[]> {
    const kind = sessionStoreKey.sessionsOf(owner.tenantId, owner.user.id);
    return (await this.store.list<Session>(kind))
      .sort((a, b) => b.startedAt - a.startedAt)
      .flatMap((session) => sessionView(session, owner, this.clock.now()) ?? []);
  }
}

/** A session is no part of the log, so this records no event. */
export class EndSession extends Command<void> {
  constructor(readonly session: SessionKey) {
    super();
  }
}

@CommandHandler(EndSession)
export class EndSessionHandler {
  constructor(private readonly store: ExpiringStore) {}

  async execute({ session }: EndSession): Promise<void> {
    if (!(await this.store.take(sessionStoreKey.session(session)))) throw notFound(session.sid);
  }
}
