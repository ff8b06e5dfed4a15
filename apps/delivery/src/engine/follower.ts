import { creationOf } from '#delivery';
import { hasEffect } from '#domain';
import { giveWay } from '#limiter';
import type { LogHead, ScanProgress } from '#storage';
import { backoffMs, feedWaitMs, resumed, withError } from './health.js';
import type { HeldFeed } from './held-feed.js';
import { CYCLE, type Plan, type StartReason } from './kind.js';

const EVENTS_AT_ONCE = 500;
/** With this many scans to do, further events wait in the log. */
const MOST_SCANS = 200;

type Step = 'start' | 'changes' | 'scan' | 'wake';

/** Turns the log, the scans and the kind's timer into entries. */
export class Follower {
  private readonly failing = new Map<Step, { failures: number; retryAt: number }>();

  constructor(
    private readonly held: HeldFeed,
    private readonly onProgress: () => void,
  ) {}

  /** Does one step of each kind that is due, and returns how long it is until the next one is. */
  async run(): Promise<number> {
    const { held } = this;
    const { clock } = held.parts;
    await giveWay(held.tenantId);
    const head = await this.refresh();
    if (!head) return Infinity;
    if (head.epoch !== held.state.epoch) {
      const { epoch, position } = head;
      // An approval was for the removals of the log that is gone.
      const anew = { epoch, position, startsAs: 'lost', approvedAt: undefined } as const;
      await held.ledger.update((draft) => draft.update(anew));
    }

    const { startsAs, wakeAt = Infinity } = held.state;
    if (startsAs && !held.isPaused) return this.attempt('start', () => this.start(startsAs));
    const rests = [Infinity];
    if (head.position > held.state.position && held.state.scans.length < MOST_SCANS) {
      rests.push(await this.attempt('changes', () => this.follow(head)));
    }
    const [scan] = held.state.scans;
    if (scan && held.maySend) {
      const wait = feedWaitMs(held.state, clock.now());
      rests.push(wait || (await this.attempt('scan', () => this.scan(scan))));
    }
    const untilWake = startsAs ? Infinity : Math.max(0, wakeAt - clock.now());
    return Math.min(...rests, untilWake || (await this.attempt('wake', () => this.wake())));
  }

  /** Reads the log's head and then the feed, which is let go if it is gone. */
  async refresh(): Promise<LogHead | undefined> {
    const { held } = this;
    const head = await held.parts.directory.head(held.tenantId);
    const [feed] = await held.parts.directory.objects(held.tenantId, [held.feedId]);
    if (!head || !feed || feed.deletedDateTime) return void held.letGo();
    held.feed = feed;
    return head;
  }

  /** Lets the steps that have failed be tried at once. */
  retryNow(): void {
    this.failing.clear();
  }

  private async attempt(step: Step, work: () => Promise<void>): Promise<number> {
    const { held } = this;
    const { failures = 0, retryAt = 0 } = this.failing.get(step) ?? {};
    if (performance.now() < retryAt) return retryAt - performance.now();
    try {
      await work();
      this.failing.delete(step);
      if (failures > 0 && held.state.pending === 0) {
        await held.ledger.update((draft) => draft.update({ lastError: undefined }));
      }
      this.onProgress();
      return 0;
    } catch (error) {
      if (!held.isHeld) return Infinity;
      const wait = backoffMs(failures + 1);
      this.failing.set(step, { failures: failures + 1, retryAt: performance.now() + wait });
      const message = held.describe(error);
      await held.ledger.update((draft) => {
        draft.state = withError(draft.state, message, held.parts.clock.now());
      });
      return wait;
    }
  }

  private async start(reason: StartReason): Promise<void> {
    const { held } = this;
    const plan = await held.kind.start(held, reason);
    const hasCycle = plan.scans?.some(({ name }) => name === CYCLE) ?? false;
    const replays = reason === 'new' && !hasCycle;
    const created = replays ? await creationOf(held.parts.directory, held) : undefined;
    const position = created?.position ?? held.state.position;
    const now = held.parts.clock.now();
    await held.ledger.update((draft) => {
      draft.update({ startsAs: undefined, position });
      if (reason === 'lost' && !hasCycle) draft.update({ missedAt: now });
      return held.backlog.add(draft, plan, { origin: 'change', since: now }, now);
    });
  }

  private async follow(head: LogHead): Promise<void> {
    const { held } = this;
    const range = { after: held.state.position, before: head.position + 1, limit: EVENTS_AT_ONCE };
    const { events } = await held.parts.directory.eventPage(held.tenantId, range);
    const [first, last] = [events[0], events.at(-1)];
    // The log has been dropped or restored since its head was read, which the next run finds.
    if (!first || last?.epoch !== head.epoch) return;
    const plan = held.state.startsAs ? {} : await held.kind.changes(held, events);
    const purged = events.filter((event) => hasEffect(event, 'purge'));
    const isChanged = events.some(({ subject }) => subject === held.feedId);
    if (isChanged) this.retryNow();
    const now = held.parts.clock.now();
    await held.ledger.update((draft) => {
      draft.update({ position: last.position });
      if (isChanged) draft.state = resumed(draft.state, now);
      held.backlog.purge(
        draft,
        purged.map(({ subject }) => subject),
      );
      return held.backlog.add(
        draft,
        plan,
        { origin: 'change', since: Date.parse(first.time), latest: Date.parse(last.time) },
        now,
      );
    });
  }

  private async scan(scan: ScanProgress): Promise<void> {
    const { held } = this;
    const { name, input, since, latest, cursor } = scan;
    // Scans take turns, also when one of them fails.
    const others = (scans: readonly ScanProgress[]): ScanProgress[] =>
      scans.filter((each) => each.name !== name);
    const page = await held.kind
      .scan?.(held, { name, input }, cursor)
      .catch(async (error: unknown) => {
        await held.ledger.update((draft) => {
          const { scans } = draft.state;
          draft.update({
            scans: [...others(scans), ...scans.filter((each) => each.name === name)],
          });
        });
        throw error;
      });
    await held.ledger.update((draft) => {
      const { scans } = draft.state;
      const onward = page?.next === undefined ? [] : [{ ...scan, cursor: page.next }];
      // If it has been asked for again meanwhile, it starts again.
      if (scans.includes(scan)) draft.update({ scans: [...others(scans), ...onward] });
      const origin = name === CYCLE ? 'cycle' : 'scan';
      return held.backlog.add(draft, page ?? {}, { origin, since, latest }, held.parts.clock.now());
    });
  }

  private async wake(): Promise<void> {
    const { held } = this;
    const { wakeAt } = held.state;
    const now = held.parts.clock.now();
    // A plan of this run may have put the time off.
    if (wakeAt === undefined || wakeAt > now) return;
    const plan: Plan = (await held.kind.wake?.(held)) ?? {};
    await held.ledger.update((draft) => {
      if (draft.state.wakeAt === wakeAt) draft.update({ wakeAt: undefined });
      return held.backlog.add(draft, plan, { origin: 'change', since: now }, now);
    });
  }
}
