import { randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Clock } from '#domain';
import type { RoleName } from '#settings';
import type { ExpiringStore, Stores } from '#storage';
import { BackgroundLoop } from './background-loop.js';
import type { Logger } from './logger.js';

export const PRESENCE_KIND = 'presence';

const RENEW_MS = 5_000;
const LIFETIME_MS = 15_000;
const POLL_MS = 250;

interface Heartbeat {
  readonly who: string;
  readonly at: number;
}

/** Keeps a heartbeat in the expiring store, so that a restore does not replace stores in use. */
export class Presence {
  private readonly key = `${PRESENCE_KIND}:${randomUUID()}`;
  private readonly store: ExpiringStore;
  private readonly loop: BackgroundLoop;

  constructor(
    { stores, clock, logger }: { stores: Stores; clock: Clock; logger: Logger },
    job: string,
  ) {
    const who = `${job}, process ${process.pid} on ${hostname()}`;
    this.store = stores.expiring;
    this.loop = new BackgroundLoop('presence', logger, async () => {
      const at = clock.now();
      await this.store.set(this.key, { who, at } satisfies Heartbeat, at + LIFETIME_MS);
      return RENEW_MS;
    });
    this.loop.start();
    clock.onAdvance?.(() => this.loop.wake());
  }

  async end(): Promise<void> {
    await this.loop.stop();
    // If the store is down, the entry expires by itself.
    await this.store.delete(this.key).catch(() => undefined);
  }
}

/** Whether a process runs the role. One that was killed counts until its heartbeat expires. */
export async function isRolePresent(store: ExpiringStore, role: RoleName): Promise<boolean> {
  const heartbeats = await store.list<Heartbeat>(PRESENCE_KIND);
  return heartbeats.some(({ who }) => who.split(', ')[0]?.split(',').includes(role));
}

/**
 * Describes a process that is using the stores, if there is one. A heartbeat counts once it is
 * renewed, so this waits for that of a killed process to expire. One that was written under a
 * clock that was ahead would not expire, so the wait has a limit too.
 */
export async function whoIsPresent(store: ExpiringStore): Promise<string | undefined> {
  const first = await store.list<Heartbeat>(PRESENCE_KIND);
  const deadline = performance.now() + LIFETIME_MS;
  const isNew = (heartbeat: Heartbeat): boolean =>
    !first.some(({ who, at }) => who === heartbeat.who && at === heartbeat.at);
  for (
    let heartbeats = first;
    heartbeats.length > 0 && performance.now() < deadline;
    heartbeats = await store.list(PRESENCE_KIND)
  ) {
    const renewed = heartbeats.find(isNew);
    if (renewed) return renewed.who;
    await sleep(POLL_MS);
  }
  return undefined;
}
