import { Injectable } from '@nestjs/common';
import { Clock } from '#domain';
import { ExpiringStore } from '#storage';
import { Tickets } from '../browser/tickets.js';
import type { PastSession } from '../sessions/session.js';

const LIFETIME_MS = 10 * 60_000;

/** A request that asks one application to end its own session. */
export interface SignOutNotice {
  readonly sid: string;
  readonly applicationName: string;
  readonly url: string;
  /** The URL is opened in a frame, and not as an image. */
  readonly isFramed?: boolean;
  /** Where the application sends that frame with its answer. */
  readonly leadsTo?: string;
}

/** What is left for the browser to do once the STS has ended its sessions. */
export interface SignOut {
  readonly sessions: readonly PastSession[];
  readonly notices: readonly SignOutNotice[];
  /** An address that one of the applications has registered. */
  readonly returnTo?: string;
  /** The user's own provider asked for the sign-out, so the browser is not sent there again. */
  readonly beganAtProvider?: boolean;
}

/** Hands a sign-out from the STS to login, and keeps it while an upstream provider has its turn. */
@Injectable()
export class SignOuts extends Tickets<SignOut> {
  constructor(store: ExpiringStore, clock: Clock) {
    super('sign-out:pending', LIFETIME_MS, store, clock);
  }
}
