import { randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Clock } from '#domain';
import type { ExpiringStore, Stores } from '#storage';
import { BackgroundLoop } from './background-loop.js';
import type { Logger } from './logger.js';

export const PRESENCE_KIND = 'presence';

const RENEW_MS = 5_000;
const LIFETIME_MS = 15_000;
const LOOK_MS = 250;

interface Sign {
  readonly who: string;
  readonly at: number;
}

/** Shows in the stores that this process is using them, so that nothing replaces them under it. */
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
      await this.store.set(this.key, { who, at } satisfies Sign, at + LIFETIME_MS);
      return RENEW_MS;
    });
    this.loop.start();
  }

  async end(): Promise<void> {
    await this.loop.stop();
    // If the store is down, the entry expires by itself.
    await this.store.delete(this.key).catch(() => undefined);
  }
}

/** Describes a process that is using the stores. One that was killed is waited out. */
export async function whoIsPresent(store: ExpiringStore): Promise<string | undefined> {
  const first = await store.list<Sign>(PRESENCE_KIND);
  const isNew = (sign: Sign): boolean =>
    !first.some(({ who, at }) => who === sign.who && at === sign.at);
  for (let signs = first; signs.length > 0; signs = await store.list(PRESENCE_KIND)) {
    const renewed = signs.find(isNew);
    if (renewed) return renewed.who;
    await sleep(LOOK_MS);
  }
  return undefined;
}
