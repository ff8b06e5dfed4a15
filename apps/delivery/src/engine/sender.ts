import { feedFactsOf } from '#domain';
import { giveWay } from '#limiter';
import { OutboundError } from '#outbound';
import type { PendingEntry, Work } from '#storage';
import { entryOf, latestOf, type Flight } from './backlog.js';
import { feedWaitMs, isProbing, retryWaitMs } from './health.js';
import type { HeldFeed } from './held-feed.js';
import type { Outcome } from './kind.js';
import { openRanks, RETRY, waitsFor } from './ranks.js';
import { settle } from './settle.js';

export const SLOTS = 8;
/** Entries that keep failing, perhaps slowly, leave the other slots to those that have not. */
const RETRY_SLOTS = 4;
/** The head of a queue may be entries that are being sent, or that wait for those. */
export const LOOK_AHEAD = 3 * SLOTS;

/** Decides which of a feed's entries go now, and has its kind send them. */
export class Sender {
  /** The objects that have been asked for on demand, by the id of the request. */
  readonly demanded = new Map<string, Work>();
  private readonly landings = new Set<Promise<void>>();

  constructor(
    private readonly held: HeldFeed,
    private readonly onLanding: () => void,
  ) {}

  get isIdle(): boolean {
    return this.landings.size === 0;
  }

  async landed(): Promise<void> {
    await Promise.all(this.landings);
  }

  /** Starts all that can start, and returns how long it is until more can, if nothing changes. */
  async run(): Promise<number> {
    const { held } = this;
    await giveWay(held.tenantId);
    const { rest, hasFirstTries } = await held.ledger.exclusively(() => this.launchDue());
    const { cycle, scans } = held.state;
    if (!hasFirstTries && cycle && cycle.endedAt === undefined && scans.length === 0) {
      await held.ledger.update((draft) => {
        const current = draft.state.cycle;
        if (current?.id !== cycle.id) return;
        draft.update({ cycle: { ...current, endedAt: held.parts.clock.now() } });
      });
    }
    return rest;
  }

  private async launchDue(): Promise<{ rest: number; hasFirstTries: boolean }> {
    const { held } = this;
    const { state, parts } = held;
    const { flights } = held.backlog;
    for (const [requestId, work] of this.demanded) {
      if (flights.has(work.objectId)) continue;
      this.launch({
        entry: entryOf(work, { origin: 'change', since: parts.clock.now() }),
        requestId,
      });
    }
    const wait = held.maySend ? feedWaitMs(state, parts.clock.now()) : Infinity;
    const slots = isProbing(state) ? 1 : SLOTS;
    if (state.pending === 0) return { rest: Infinity, hasFirstTries: held.isPaused };
    if (wait > 0 || flights.size >= slots) return { rest: wait || Infinity, hasFirstTries: true };

    const ranks = [[RETRY, RETRY] as [number, number], ...openRanks(state)];
    const [retries = [], ...queues] = await Promise.all(
      ranks.map((range) => parts.store.queue(state, range, LOOK_AHEAD)),
    );
    const firstTries = queues.flat();
    const now = parts.clock.now();
    const waits = retries.map((entry) => retryWaitMs(state, entry, now));
    const due = retries.filter((_, index) => waits[index] === 0);
    // A lone probe goes to an untried entry, because a failed one may be the cause of the failures.
    for (const entry of slots === 1 ? [...firstTries, ...due] : [...due, ...firstTries]) {
      if (flights.size < slots && held.maySend && this.canStart(entry)) this.launch({ entry });
    }
    const rest = Math.min(...waits.filter((each) => each > 0));
    return { rest, hasFirstTries: firstTries.length > 0 };
  }

  private canStart(entry: PendingEntry): boolean {
    const sending = [...this.held.backlog.flights.values()].map((flight) => flight.entry);
    if (sending.some(({ objectId }) => objectId === entry.objectId)) return false;
    if (entry.rank !== RETRY) return !sending.some((other) => waitsFor(entry, other));
    return sending.filter(({ rank }) => rank === RETRY).length < RETRY_SLOTS;
  }

  private launch(flight: Flight): void {
    this.held.backlog.flights.set(flight.entry.objectId, flight);
    const landing = this.fly(flight)
      // The ledger has reported its failure and let the feed go. The entry is still stored.
      .catch(() => undefined)
      .finally(() => {
        this.landings.delete(landing);
        this.onLanding();
      });
    this.landings.add(landing);
  }

  private async fly(flight: Flight): Promise<void> {
    const { held } = this;
    const started = performance.now();
    const outcome = await this.outcomeOf(flight);
    if (!outcome || !held.isHeld) return held.letGo();
    const durationMs = Math.round(performance.now() - started);
    const now = held.parts.clock.now();
    const { servicePrincipalId } = feedFactsOf(held.feed);
    const landing = { type: held.kind.type, servicePrincipalId, flight, outcome, durationMs, now };
    held.parts.metrics.count(landing);
    await held.ledger.update((draft) => {
      if (flight.requestId !== undefined) this.demanded.delete(flight.requestId);
      return settle(draft, held.backlog, landing);
    });
  }

  private async outcomeOf({ entry, requestId }: Flight): Promise<Outcome | undefined> {
    const { held } = this;
    const { objectId, phase = 0, payload, since, failures } = entry;
    const onDemand = requestId !== undefined;
    const isRepeat = (!onDemand && held.inherited.delete(entry.key)) || failures > 0;
    const delivery = { objectId, phase, payload, since, failures, isRepeat, onDemand };
    try {
      return await held.kind.send(held, { ...delivery, latest: latestOf(entry) });
    } catch (thrown) {
      if (!held.isHeld) return undefined;
      const error = held.describe(thrown);
      if (!(thrown instanceof OutboundError)) return { status: 'failed', error };
      const isRefused = thrown.reason === 'forbidden' || thrown.reason === 'url';
      return { status: isRefused ? 'quarantine' : 'unavailable', error };
    }
  }
}
