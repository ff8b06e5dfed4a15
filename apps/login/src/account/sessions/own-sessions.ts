import { Injectable } from '@nestjs/common';
import { Sessions, type Session, type SessionKey } from '#sign-in';
import { DEFAULT_LIST_LIMIT } from '#storage';
import type { AccountRequest } from '../frame/account-pages.js';
import { principalsWith } from '../frame/principals.js';

/** The page shows this many sessions, and the applications of this many are told of their end. */
export const MOST_SESSIONS = 50;
const ENDED_AT_ONCE = 100;

export interface ShownSession {
  readonly session: Session;
  readonly applicationNames: readonly string[];
}

/** A user's sessions in other browsers than the one that asks. */
@Injectable()
export class OwnSessions {
  constructor(private readonly sessions: Sessions) {}

  /** The other sessions that still sign the user in, newest first. */
  async others({ snapshot, session }: AccountRequest): Promise<Session[]> {
    const standing: Session[] = [];
    for (const other of await this.stored(session)) {
      if (await this.sessions.authenticated(snapshot, other)) standing.push(other);
    }
    return standing;
  }

  async describe({ tenant }: AccountRequest, session: Session): Promise<ShownSession> {
    const appIds = (await this.sessions.participantsOf(session)).map(({ appId }) => appId);
    const names = (await principalsWith(tenant, appIds)).map(({ displayName }) => displayName);
    return { session, applicationNames: names.sort((a, b) => a.localeCompare(b)) };
  }

  /** Returns the session's key, or nothing if the user has no other session with this id. */
  async end({ tenantId, userId, sid: own }: SessionKey, sid: string): Promise<SessionKey[]> {
    const key = { tenantId, userId, sid };
    if (sid === own || !(await this.sessions.exists(key))) return [];
    await this.sessions.end(key);
    return [key];
  }

  /** Ends all of the user's other sessions, and returns the keys of the newest. */
  async endOthers(own: SessionKey): Promise<SessionKey[]> {
    const others = await this.stored(own);
    for (let start = 0; start < others.length; start += ENDED_AT_ONCE) {
      const some = others.slice(start, start + ENDED_AT_ONCE);
      await Promise.all(some.map((session) => this.sessions.end(session)));
    }
    // Whoever has the password can make more sessions than one list holds.
    if (others.length >= DEFAULT_LIST_LIMIT - 1) await this.endOthers(own);
    return others
      .slice(0, MOST_SESSIONS)
      .map(({ tenantId, userId, sid }) => ({ tenantId, userId, sid }));
  }

  private async stored({ tenantId, userId, sid }: SessionKey): Promise<Session[]> {
    const all = await this.sessions.ofUser(tenantId, userId);
    return all.filter((each) => each.sid !== sid).sort((a, b) => b.startedAt - a.startedAt);
  }
}
