import { Injectable } from '@nestjs/common';
import { Clock } from '#domain';
import { ExpiringStore } from '#storage';
import { Tickets } from '../browser/tickets.js';
import type { SessionKey, SessionReference } from '../sessions/session.js';

const LIFETIME_MS = 2 * 60_000;

/** What has happened to a user's sessions on login's own pages, where the STS did not see it. */
export interface SessionUpdate {
  /** The browser's session has a new generation, so the STS's cookies no longer find it. */
  readonly renewed?: SessionReference;
  /** Other browsers' sessions that have ended, and whose applications are yet to be told. */
  readonly ended?: readonly SessionKey[];
  /** The path at login to which the browser goes afterwards. */
  readonly returnPath: string;
}

/** Hands an update from login to the STS. */
@Injectable()
export class SessionUpdates extends Tickets<SessionUpdate> {
  constructor(store: ExpiringStore, clock: Clock) {
    super('session-update', LIFETIME_MS, store, clock);
  }
}
