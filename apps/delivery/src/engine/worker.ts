import type { BeforeApplicationShutdown, OnApplicationBootstrap } from '@nestjs/common';
import { BackgroundLoop } from '#platform';
import type { FeedKey, FeedState } from '#storage';
import { claim } from './claim.js';
import type { EngineParts } from './engine-parts.js';
import { FeedRunner } from './feed-runner.js';
import { Lease } from './lease.js';
import { Peers } from './peers.js';

/** Notices of commits and requests wake the worker at once. A survey finds what they missed. */
const SURVEY_MS = 1_000;
const IDLE_SURVEY_MS = 3_000;
/** With many feeds, reading them takes a while, and the worker then rests this many times as long. */
const REST_FACTOR = 30;
const LONGEST_REST_MS = 4_000;

const nameOf = ({ tenantId, feedId }: FeedKey): string => `${tenantId} ${feedId}`;

/** Finds the feeds, holds its share of them, and tells each when there is something to do. */
export class DeliveryWorker implements OnApplicationBootstrap, BeforeApplicationShutdown {
  private readonly surveys: BackgroundLoop;
  private readonly peers: Peers;
  /** By tenant, and then by feed. */
  private readonly runners = new Map<string, Map<string, FeedRunner>>();
  private lease: Lease | undefined;
  private unwatch: (() => void)[] = [];

  constructor(private readonly parts: EngineParts) {
    this.surveys = new BackgroundLoop('delivery', parts.logger, () => this.survey());
    this.peers = new Peers(parts.store, parts.leaseMs, parts.isEmbedded);
    parts.clock.onAdvance?.(() => this.all().forEach((runner) => runner.onClockMove()));
  }

  onApplicationBootstrap(): void {
    this.unwatch = [
      this.parts.directory.watch(({ log, changesFeeds }) => {
        this.runners.get(log)?.forEach((runner) => runner.onCommit());
        if (changesFeeds) this.surveys.wake();
      }),
      this.parts.store.watchRequests((tenantId) => {
        this.runners.get(tenantId)?.forEach((runner) => runner.onRequest());
      }),
    ];
    this.surveys.start();
  }

  async beforeApplicationShutdown(): Promise<void> {
    for (const unwatch of this.unwatch) unwatch();
    await this.surveys.stop();
    await this.resign();
  }

  private all(): FeedRunner[] {
    return [...this.runners.values()].flatMap((ofTenant) => [...ofTenant.values()]);
  }

  private runnerOf({ tenantId, feedId }: FeedKey): FeedRunner | undefined {
    return this.runners.get(tenantId)?.get(feedId);
  }

  private async survey(): Promise<number> {
    const { store, directory } = this.parts;
    if (this.lease && !this.lease.isValid) await this.resign();
    const started = performance.now();
    // In this order, so that a state without a feed is one whose feed has been removed.
    const states = new Map((await store.feeds()).map((state) => [nameOf(state), state]));
    const feeds = await directory.feeds();
    const readMs = performance.now() - started;
    const names = new Set(feeds.map(nameOf));
    const isGone = (key: FeedKey): boolean => !names.has(nameOf(key));
    await this.stop(this.all().filter(({ held }) => !held.isHeld || isGone(held)));
    if (feeds.length > 0) await this.share(feeds, states);
    else await this.resign();
    for (const state of [...states.values()].filter(isGone)) {
      if (await directory.head(state.tenantId)) await store.dropFeed(state);
      else await store.dropTenant(state.tenantId);
    }
    if (feeds.length === 0) return IDLE_SURVEY_MS;
    await this.poll();
    return Math.max(SURVEY_MS, Math.min(readMs * REST_FACTOR, LONGEST_REST_MS));
  }

  private async share(feeds: FeedKey[], states: ReadonlyMap<string, FeedState>): Promise<void> {
    const { parts, peers } = this;
    const lease = this.lease ?? new Lease(parts.store, parts.clock, parts.logger, parts.leaseMs);
    if (!this.lease) await lease.take();
    this.lease = lease;
    // The states were read before the leases, so a holder without a lease has lost it for good.
    await peers.look();
    for (const key of feeds) {
      const [runner, state] = [this.runnerOf(key), states.get(nameOf(key))];
      const isMine = peers.isMeantFor(lease.id, key);
      if (runner) {
        if (!isMine && runner.isIdle) await this.handOver(runner);
      } else if (state?.holder === lease.id || (isMine && !peers.hasLease(state?.holder ?? ''))) {
        const held = await claim(parts, lease, key, state);
        if (held) this.run(new FeedRunner(held));
      }
    }
  }

  private run(runner: FeedRunner): void {
    const { tenantId, feedId } = runner.held;
    const ofTenant = this.runners.get(tenantId) ?? new Map<string, FeedRunner>();
    this.runners.set(tenantId, ofTenant.set(feedId, runner));
    runner.start();
  }

  private async handOver(runner: FeedRunner): Promise<void> {
    await this.stop([runner]);
    const { state } = runner.held;
    await this.parts.store.commit({ ...state, holder: '', version: state.version + 1 });
  }

  private async poll(): Promise<void> {
    const { store, directory } = this.parts;
    for (const request of await store.requests()) this.runnerOf(request)?.onRequest();
    const compare = async ([tenantId, runners]: [
      string,
      Map<string, FeedRunner>,
    ]): Promise<void> => {
      const head = await directory.head(tenantId);
      runners.forEach((runner) => runner.compareWith(head));
    };
    await Promise.all([...this.runners].map(compare));
  }

  private async stop(runners: readonly FeedRunner[]): Promise<void> {
    await Promise.all(runners.map((runner) => runner.stop()));
    for (const { tenantId, feedId } of runners.map(({ held }) => held)) {
      const ofTenant = this.runners.get(tenantId);
      ofTenant?.delete(feedId);
      if (ofTenant?.size === 0) this.runners.delete(tenantId);
    }
  }

  private async resign(): Promise<void> {
    await this.stop(this.all());
    await this.lease?.end();
    this.lease = undefined;
  }
}
