import { Injectable } from '@nestjs/common';
import { Clock } from '#domain';
import { MetadataError, TokenError } from '#federation';
import { FairLimiter } from '#limiter';
import { Outbound, OutboundError } from '#outbound';
import { Logger } from '#platform';
import {
  basisOf,
  publicationKey,
  publicationOf,
  temporarilyUnavailable,
  type Publication,
} from '#sign-in';
import { ExpiringStore } from '#storage';
import type { Provider } from './protocol.js';

/** A key that its provider has withdrawn is refused after this time, if the provider can be read. */
const FRESH_MS = 3_600_000;
/** Whoever blocks the provider's address does not get withdrawn keys trusted again for this long. */
const KEPT_MS = 90 * 24 * 3_600_000;
/** However many bad tokens arrive, all replicas together ask a provider no more often. */
const READS_A_MINUTE = 4;

const REQUEST = {
  // A copy from a proxy's cache could hide a new key.
  headers: { 'cache-control': 'no-cache', 'user-agent': 'Tenantry' },
  timeoutMs: 5_000,
};

/** Reads what is wanted of a provider, or throws a `MetadataError`. The result must survive JSON. */
export type Reader<Content> = (get: (url: string) => Promise<Buffer>) => Promise<Content>;

/** Keeps what providers publish in the shared store, and reads it again when a sign-in needs that. */
@Injectable()
export class Publications {
  private readonly reading = new Map<string, Promise<Publication<unknown>>>();
  /** Without it, the requests that wait for one tenant's slow provider could fill the server. */
  private readonly waits = new FairLimiter<[tenantId: string]>({
    running: 128,
    runningPerKey: 16,
    waiting: 128,
    refusal: () => temporarilyUnavailable('Too many sign-ins are waiting for a provider.'),
  });

  constructor(
    private readonly outbound: Outbound,
    private readonly store: ExpiringStore,
    private readonly logger: Logger,
    private readonly clock: Clock,
  ) {}

  /** What the provider publishes. It has no content only if no read has ever succeeded. */
  async current<Content>(provider: Provider, read: Reader<Content>): Promise<Publication<Content>> {
    const held = await publicationOf<Content>(this.store, provider.tenant.id, provider.federation);
    const age = this.clock.now() - (held?.readAt ?? -Infinity);
    return held && age >= 0 && age < FRESH_MS ? held : this.refreshed(provider, read);
  }

  /** The provider may have a new key, so it is read again if `verify` knows none that fits. */
  async verifying<Content, Result>(
    provider: Provider,
    read: Reader<Content>,
    verify: (publication: Publication<Content>) => Result | Promise<Result>,
  ): Promise<Result> {
    const held = await this.current(provider, read);
    try {
      return await verify(held);
    } catch (error) {
      if (!(error instanceof TokenError) || error.reason !== 'unknown-key') throw error;
      const later = await this.refreshed(provider, read);
      if (JSON.stringify(later.content) === JSON.stringify(held.content)) throw error;
      return verify(later);
    }
  }

  private refreshed<Content>(
    provider: Provider,
    read: Reader<Content>,
  ): Promise<Publication<Content>> {
    const name = `${provider.federation.id} ${basisOf(provider.federation)}`;
    return this.waits.run([provider.tenant.id], () => {
      const running =
        this.reading.get(name) ??
        this.read(provider, read).finally(() => this.reading.delete(name));
      this.reading.set(name, running);
      return running as Promise<Publication<Content>>;
    });
  }

  private async read<Content>(
    { tenant, federation }: Provider,
    read: Reader<Content>,
  ): Promise<Publication<Content>> {
    const askedAt = this.clock.now();
    const [key, basis] = [publicationKey(tenant.id, federation), basisOf(federation)];
    const held = (): Promise<Publication<Content> | undefined> =>
      publicationOf(this.store, tenant.id, federation);
    const minute = Math.floor(askedAt / 60_000);
    const counter = `login:publication-reads:${federation.id}:${basis}:${minute}`;
    if ((await this.store.increment(counter, 1, askedAt + 60_000)) > READS_A_MINUTE) {
      return (await held()) ?? { basis, askedAt };
    }
    let publication: Publication<Content>;
    try {
      const content = await read((url) => this.get(tenant.id, url));
      publication = { basis, askedAt, content, readAt: askedAt };
    } catch (error) {
      if (!(error instanceof MetadataError || error instanceof OutboundError)) throw error;
      this.logger.warn({ tenantId: tenant.id, reason: error.reason }, 'provider not read');
      publication = { ...(await held()), basis, askedAt, failure: error.message };
    }
    await this.store.set(key, publication, askedAt + KEPT_MS);
    return publication;
  }

  private async get(tenantId: string, url: string): Promise<Buffer> {
    const { status, body } = await this.outbound.request(tenantId, url, REQUEST);
    if (status === 200) return body;
    throw new MetadataError('unreachable', `${new URL(url).origin} answered HTTP ${status}.`);
  }
}
