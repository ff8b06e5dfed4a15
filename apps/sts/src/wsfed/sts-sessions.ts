import { Inject, Injectable } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { LRUCache } from 'lru-cache';
import { Clock } from '#domain';
import { SETTINGS, type Settings } from '#platform';
import { Cookies, LoginSessions, type Authentication } from '#sign-in';
import { ExpiringStore } from '#storage';

export interface StsSession {
  readonly authentication: Authentication;
  readonly browser: string;
}

/** An application that was sent a token. */
export interface Visit {
  readonly tenantId: string;
  readonly appId: string;
  readonly replyUrl: string;
}

type HistoryEntry = Visit | Pick<Authentication, 'sessionId'>;

export interface EndedSessions {
  readonly authentications: readonly Authentication[];
  readonly visits: readonly Visit[];
}

const sessionKey = (id: string): string => `sts:session:${id}`;
/** Kept by browser and not by session, so sign-out also reaches what an earlier session began. */
const historyKey = (browser: string): string => `sts:history:${browser}`;

@Injectable()
export class StsSessions {
  readonly cookies: Cookies;
  /** Spares a write on every token but a session's first for each application. */
  private readonly noted = new LRUCache<string, true>({
    maxSize: 2 ** 21,
    sizeCalculation: (_noted, key) => key.length,
  });

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly store: ExpiringStore,
    private readonly logins: LoginSessions,
    private readonly clock: Clock,
  ) {
    this.cookies = new Cookies('sts', settings.stsUrl);
  }

  async find(request: FastifyRequest): Promise<StsSession | undefined> {
    const id = this.cookies.session(request);
    return id === undefined ? undefined : this.store.get(sessionKey(id));
  }

  /** Always under a new id. */
  async start(request: FastifyRequest, reply: FastifyReply, session: StsSession): Promise<void> {
    const previous = this.cookies.session(request);
    await Promise.all([
      previous && this.store.delete(sessionKey(previous)),
      this.store.set(sessionKey(this.cookies.newSession(reply)), session, this.expiry()),
      this.note(session, { sessionId: session.authentication.sessionId }),
    ]);
  }

  async note({ authentication, browser }: StsSession, entry: HistoryEntry): Promise<void> {
    const member = JSON.stringify(entry);
    const key = authentication.sessionId + browser + member;
    if (this.noted.get(key)) return;
    await this.store.addToSet(historyKey(browser), member, this.expiry());
    this.noted.set(key, true);
  }

  /** Ends every session that this browser has had, here and at login. */
  async end(request: FastifyRequest, reply: FastifyReply): Promise<EndedSessions> {
    const id = this.cookies.session(request);
    const session = id && (await this.store.get<StsSession>(sessionKey(id)));
    const browsers = new Set(this.cookies.browsers(request));
    const sessionIds = new Set<string>();
    if (session) {
      browsers.add(session.browser);
      sessionIds.add(session.authentication.sessionId);
    }
    const visits: Visit[] = [];
    for (const browser of browsers) {
      for (const member of (await this.store.take<string[]>(historyKey(browser))) ?? []) {
        const entry = JSON.parse(member) as HistoryEntry;
        if ('sessionId' in entry) sessionIds.add(entry.sessionId);
        else visits.push(entry);
      }
    }
    const ended = await Promise.all([...sessionIds].map((login) => this.logins.end(login)));
    if (id) await this.store.delete(sessionKey(id));
    this.cookies.clearSession(reply);
    const authentications = [session ? session.authentication : undefined, ...ended];
    return { authentications: authentications.filter((found) => found !== undefined), visits };
  }

  private expiry(): number {
    return this.clock.now() + this.settings.sessionLifetime;
  }
}
