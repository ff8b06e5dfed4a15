import { setTimeout as sleep } from 'node:timers/promises';
import { BackgroundLoop } from '#platform';
import type { LogHead } from '#storage';
import { Follower } from './follower.js';
import type { HeldFeed } from './held-feed.js';
import { answerRequests } from './requests.js';
import { Sender } from './sender.js';

/** Times are on the injected clock, which may jump, so no timer runs longer than this. */
const LONGEST_REST_MS = 30_000;
/** A request that is broken off may be made twice, so one that is under way gets this long to end. */
const DRAIN_MS = 2_000;

/** Runs one held feed as two loops, so that a slow receiver never keeps it from following the log. */
export class FeedRunner {
  private readonly follower: Follower;
  private readonly sender: Sender;
  private readonly following: BackgroundLoop;
  private readonly sending: BackgroundLoop;
  private hasRequests = true;
  private wakeAt: number | undefined;

  constructor(readonly held: HeldFeed) {
    const loop = (name: string, job: () => Promise<number>): BackgroundLoop =>
      new BackgroundLoop(name, held.parts.logger, async () => {
        const rest = held.isHeld ? await job() : Infinity;
        return Math.min(rest, LONGEST_REST_MS);
      });
    this.follower = new Follower(held, () => this.sending.wake());
    this.sender = new Sender(held, () => {
      this.sending.wake();
      // What follows from a sending may be a scan, or another time to wake.
      if (held.state.scans.length > 0 || held.state.wakeAt !== this.wakeAt) this.following.wake();
    });
    this.following = loop('delivery-follow', () => this.follow());
    this.sending = loop('delivery-send', () => this.sender.run());
  }

  get isIdle(): boolean {
    return this.sender.isIdle;
  }

  start(): void {
    this.following.start();
    this.sending.start();
  }

  onCommit(): void {
    this.following.wake();
  }

  /** Polling finds the commits that no notice told of. */
  compareWith(head: LogHead | undefined): void {
    const { epoch, position } = this.held.state;
    if (head?.epoch !== epoch || head.position !== position) this.following.wake();
  }

  onRequest(): void {
    this.hasRequests = true;
    this.following.wake();
  }

  onClockMove(): void {
    this.follower.retryNow();
    this.following.wake();
    this.sending.wake();
  }

  /** Once this resolves, no request of the feed is under way, and none will be made. */
  async stop(): Promise<void> {
    const following = this.following.stop();
    await this.sending.stop();
    const ended = Promise.all([following, this.sender.landed()]);
    if (this.held.isHeld) await Promise.race([ended, sleep(DRAIN_MS, undefined, { ref: false })]);
    this.held.letGo();
    await ended;
    await this.held.ledger.close();
  }

  private async follow(): Promise<number> {
    if (this.hasRequests) {
      this.hasRequests = false;
      // The feed is read first, so that a request meets the settings that were saved before it.
      await this.follower.refresh();
      await answerRequests(this.held, this.sender.demanded);
      this.follower.retryNow();
      this.sending.wake();
    }
    this.wakeAt = this.held.state.wakeAt;
    return this.follower.run();
  }
}
