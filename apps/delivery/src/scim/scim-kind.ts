import { Injectable } from '@nestjs/common';
import { Clock, type DirectoryEvent, type SynchronizationJob } from '#domain';
import { FairLimiter } from '#limiter';
import { openRun, subjectsOf, type Run } from '#provisioning';
import { Keyring } from '#secrets';
import { DeliveryStore, DirectoryStore, type Scan } from '#storage';
import {
  CYCLE,
  type Delivery,
  type DeliveryKind,
  type FeedContext,
  type Outcome,
  type Plan,
  type ScanPage,
} from '../engine/kind.js';
import { planChanges } from './changes.js';
import { Provisioning } from './provision.js';
import { dueRechecks } from './rechecks.js';
import { scanPage } from './scans.js';

type Context = FeedContext<SynchronizationJob>;

/**
 * Outbound SCIM. A job without an address, or whose principal is deleted, does nothing, and runs a
 * full cycle once that has changed.
 */
@Injectable()
export class ScimKind implements DeliveryKind<SynchronizationJob> {
  readonly type = 'synchronizationJob';
  private readonly turns = new FairLimiter<[feed: string]>({ running: Infinity, runningPerKey: 1 });

  constructor(
    private readonly directory: DirectoryStore,
    private readonly store: DeliveryStore,
    private readonly keyring: Keyring,
    private readonly clock: Clock,
  ) {}

  start(): Promise<Plan> {
    return Promise.resolve({ scans: [{ name: CYCLE }] });
  }

  async changes(context: Context, events: readonly DirectoryEvent[]): Promise<Plan> {
    const run = await this.open(context);
    return run ? planChanges(run, events) : {};
  }

  async scan(context: Context, scan: Scan, cursor: unknown): Promise<ScanPage> {
    const run = await this.open(context);
    return run ? scanPage(run, scan, cursor) : {};
  }

  wake(context: Context): Promise<Plan> {
    return dueRechecks(context, this.clock.now());
  }

  async send(context: Context, delivery: Delivery): Promise<Outcome> {
    const run = await this.open(context);
    const [subject] = run ? await subjectsOf(run, [delivery.objectId]) : [];
    if (!run || !subject) return { status: 'skipped' };
    return new Provisioning({
      run,
      context,
      delivery,
      subject,
      store: this.store,
      now: this.clock.now(),
      alone: (work) => this.turns.run([`${context.tenantId}/${context.feedId}`], work),
    }).outcome();
  }

  private open(context: Context): Promise<Run | undefined> {
    return openRun({
      store: this.directory,
      keyring: this.keyring,
      tenantId: context.tenantId,
      job: context.feed,
      rows: context.links,
      send: (url, request) => context.request(url, request),
    });
  }
}
