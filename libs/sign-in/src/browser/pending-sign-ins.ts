import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Clock } from '#domain';
import { TokenError } from '#federation';
import type { ExpiringStore } from '#storage';
import type { Cookies } from './cookies.js';
import { field } from './fields.js';
import { redirect } from './replies.js';
import { offerRestart } from './restart.js';
import { Tickets } from './tickets.js';

const PENDING_MS = 60 * 60_000;
const CONTINUATION_MS = 2 * 60_000;

export interface Restartable {
  /** Where a browser begins the same sign-in again, if this one cannot finish. */
  readonly restartUrl: string;
}

/** A sign-in that has gone to an issuer, and will come back with a token. */
export interface PendingSignIn<State> {
  /** The issuer is sent this as `wctx`, and returns it. */
  readonly ticket: string;
  /** The mark of the browser that began it. */
  readonly browser: string;
  readonly startedAt: number;
  /** A finished sign-in is kept, so that a user who goes back to it can be shown a way on. */
  readonly isFinished?: true;
  readonly state: State;
}

/** A pending sign-in, with what its verified token said. */
export interface ReturnedSignIn<State, Result> extends PendingSignIn<State> {
  readonly result: Result;
}

function unsolicited(): TokenError {
  const message =
    'The token answers no sign-in that is under way: that has finished, expired or never began.';
  return new TokenError('unsolicited', message);
}

/** One role's pending sign-ins. Each finishes once, and only in the browser that began it. */
export class PendingSignIns<State extends Restartable, Result> {
  private readonly pending: Tickets<Omit<PendingSignIn<State>, 'ticket'>>;
  private readonly continuations: Tickets<ReturnedSignIn<State, Result>>;

  /** A GET of `continueUrl` must call `resume`. */
  constructor(
    kind: string,
    private readonly continueUrl: string,
    private readonly cookies: Cookies,
    store: ExpiringStore,
    private readonly clock: Clock,
  ) {
    this.pending = new Tickets(`${kind}:pending`, PENDING_MS, store, clock);
    this.continuations = new Tickets(`${kind}:returned`, CONTINUATION_MS, store, clock);
  }

  /** Returns the ticket to send to the issuer. */
  begin(reply: FastifyReply, state: State): Promise<string> {
    const browser = this.cookies.browser(reply.request, reply);
    return this.pending.issue(reply.request, { browser, startedAt: this.clock.now(), state });
  }

  /** The sign-in that a ticket names, whether or not it has finished. */
  async read(ticket: string | undefined): Promise<PendingSignIn<State> | undefined> {
    const stored = await this.pending.read(ticket);
    return ticket && stored ? { ...stored, ticket } : undefined;
  }

  /** The sign-in that a token answers. It throws unless that is still under way. */
  async find(request: FastifyRequest, ticket: string | undefined): Promise<PendingSignIn<State>> {
    const pending = await this.read(ticket);
    if (pending) offerRestart(request, pending.state.restartUrl);
    if (!pending || pending.isFinished) throw unsolicited();
    return pending;
  }

  /**
   * Finishes the sign-in and returns true. A post from another site comes without cookies, so in that
   * case it redirects to `continueUrl`, where the cookies arrive, and returns false.
   */
  async arrive(reply: FastifyReply, returned: ReturnedSignIn<State, Result>): Promise<boolean> {
    if (this.beganIn(reply.request, returned)) {
      await this.finish(returned);
      return true;
    }
    const ticket = await this.continuations.issue(reply.request, returned);
    redirect(reply, `${this.continueUrl}?ticket=${ticket}`);
    return false;
  }

  async resume(request: FastifyRequest): Promise<ReturnedSignIn<State, Result>> {
    const returned = await this.continuations.redeem(field(request.query, 'ticket'));
    if (!returned) throw unsolicited();
    offerRestart(request, returned.state.restartUrl);
    if (!this.beganIn(request, returned)) {
      throw new TokenError('unsolicited', 'This browser did not begin the sign-in.');
    }
    await this.finish(returned);
    return returned;
  }

  private beganIn(request: FastifyRequest, { browser }: PendingSignIn<State>): boolean {
    return this.cookies.browsers(request).includes(browser);
  }

  private async finish({ ticket, browser, startedAt, state }: PendingSignIn<State>): Promise<void> {
    const stored = await this.pending.swap(ticket, { browser, startedAt, state, isFinished: true });
    if (!stored || stored.isFinished) throw unsolicited();
  }
}
