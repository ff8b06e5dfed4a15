import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Clock } from '#domain';
import { TokenError } from '#federation';
import type { ExpiringStore } from '#storage';
import type { Cookies } from './cookies.js';
import { field } from './fields.js';
import { redirect } from './replies.js';
import { Tickets } from './tickets.js';

const TRIP_MS = 60 * 60_000;
const CONTINUATION_MS = 2 * 60_000;

export interface Trip<State> {
  readonly wctx: string;
  readonly browser: string;
  readonly state: State;
}

export interface Return<State, Identity> extends Trip<State> {
  readonly identity: Identity;
}

function unsolicited(): TokenError {
  const message =
    'The token answers no sign-in that is under way: that has finished, expired or never began.';
  return new TokenError('unsolicited', message);
}

/**
 * Sign-ins that have gone to an issuer and will come back with a token. Each ends once, and only in
 * the browser that began it.
 */
export class RoundTrips<State, Identity> {
  private readonly trips: Tickets<Omit<Trip<State>, 'wctx'>>;
  private readonly continuations: Tickets<Return<State, Identity>>;

  /** A GET of `continueUrl` must call `resume`. */
  constructor(
    kind: string,
    private readonly continueUrl: string,
    private readonly cookies: Cookies,
    store: ExpiringStore,
    clock: Clock,
  ) {
    this.trips = new Tickets(`${kind}:trip`, TRIP_MS, store, clock);
    this.continuations = new Tickets(`${kind}:continuation`, CONTINUATION_MS, store, clock);
  }

  /** Returns the `wctx` to send. */
  begin(request: FastifyRequest, reply: FastifyReply, state: State): Promise<string> {
    return this.trips.issue({ browser: this.cookies.browser(request, reply), state });
  }

  async find(wctx: string | undefined): Promise<Trip<State>> {
    const trip = await this.trips.read(wctx);
    if (!wctx || !trip) throw unsolicited();
    return { ...trip, wctx };
  }

  /** Ends the trip, or returns false having redirected, because the post came without cookies. */
  async arrive(
    request: FastifyRequest,
    reply: FastifyReply,
    returned: Return<State, Identity>,
  ): Promise<boolean> {
    if (this.isOwn(request, returned)) {
      await this.end(returned);
      return true;
    }
    redirect(reply, `${this.continueUrl}?ticket=${await this.continuations.issue(returned)}`);
    return false;
  }

  async resume(request: FastifyRequest): Promise<Return<State, Identity>> {
    const returned = await this.continuations.redeem(field(request.query, 'ticket'));
    if (!returned) throw unsolicited();
    if (!this.isOwn(request, returned)) {
      throw new TokenError('unsolicited', 'This browser did not begin the sign-in.');
    }
    await this.end(returned);
    return returned;
  }

  private isOwn(request: FastifyRequest, { browser }: Trip<State>): boolean {
    return this.cookies.browsers(request).includes(browser);
  }

  private async end({ wctx }: Trip<State>): Promise<void> {
    if (!(await this.trips.redeem(wctx))) throw unsolicited();
  }
}
