import { Injectable } from '@nestjs/common';
import { Clock } from '#domain';
import { ExpiringStore } from '#storage';
import { Tickets } from '../browser/tickets.js';
import type { Authentication } from './login-sessions.js';

const LIFETIME_MS = 10 * 60_000;

/** What is left to do in the browser once the STS has ended the sessions that it knows of. */
export interface SignOut {
  /** Each URL asks one application to end its own session. */
  readonly applications: readonly { readonly name: string; readonly url: string }[];
  readonly ended: readonly Pick<Authentication, 'tenantId' | 'federation'>[];
  /** A registered URL. */
  readonly returnTo?: string;
}

/** Hands a sign-out from the STS to login, and keeps it while an upstream provider has its turn. */
@Injectable()
export class SignOuts extends Tickets<SignOut> {
  constructor(store: ExpiringStore, clock: Clock) {
    super('sign-out', LIFETIME_MS, store, clock);
  }
}
