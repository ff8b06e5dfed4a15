import { setMaxListeners } from 'node:events';
import { feedFactsOf, type DirectoryObject } from '#domain';
import { OutboundError, type OutboundRequest, type OutboundResponse } from '#outbound';
import { StoreUnavailableError, type FeedState } from '#storage';
import { Backlog } from './backlog.js';
import type { EngineParts } from './engine-parts.js';
import type { DeliveryKind, FeedContext, FeedLinks } from './kind.js';
import type { Lease } from './lease.js';
import { FeedLostError, Ledger } from './ledger.js';

/** One feed while this worker holds it. It is also the context that the feed's kind is given. */
export class HeldFeed implements FeedContext {
  readonly tenantId: string;
  readonly feedId: string;
  readonly ledger: Ledger;
  readonly backlog = new Backlog();
  readonly links: FeedLinks;
  private readonly ending = new AbortController();

  constructor(
    readonly parts: EngineParts,
    readonly kind: DeliveryKind,
    private readonly lease: Lease,
    public feed: DirectoryObject,
    state: FeedState,
    /** The keys of the entries that its last worker may have been sending when it ended. */
    readonly inherited: Set<string>,
  ) {
    const { store, logger } = parts;
    const { tenantId, feedId } = state;
    this.tenantId = tenantId;
    this.feedId = feedId;
    this.ledger = new Ledger(store, state, (err) => {
      logger.warn({ tenantId, feedId, err }, 'could not store the progress of a feed');
      this.letGo();
    });
    this.links = {
      get: async (key) => (await store.links(state, [key]))[0],
      getMany: (keys) => store.links(state, keys),
      page: (after, limit) => store.linkPage(state, after, limit),
      write: (links, removedKeys = []) =>
        this.ledger.update((draft) => {
          for (const key of removedKeys) draft.links.set(key, undefined);
          for (const link of links) draft.links.set(link.key, link);
        }),
    };
    setMaxListeners(0, this.ending.signal);
    lease.signal.addEventListener('abort', () => this.letGo(), { signal: this.ending.signal });
  }

  get state(): FeedState {
    return this.ledger.state;
  }

  get isHeld(): boolean {
    return !this.ending.signal.aborted && this.lease.isValid;
  }

  get isPaused(): boolean {
    return feedFactsOf(this.feed).paused;
  }

  get maySend(): boolean {
    return this.isHeld && !this.isPaused && !this.state.hold && !this.state.startsAs;
  }

  /** A kind may pass this on without its context. */
  readonly request = async (url: string, request?: OutboundRequest): Promise<OutboundResponse> => {
    if (!this.isHeld) throw new FeedLostError();
    const { signal } = this.ending;
    try {
      return await this.parts.outbound.request(this.tenantId, url, { ...request, signal });
    } catch (error) {
      throw signal.aborted ? new FeedLostError() : error;
    }
  };

  /** Breaks off every request, and refuses more. */
  letGo(): void {
    this.ending.abort();
  }

  /** The words for an error that a kind has thrown. An unforeseen one may quote anything. */
  describe(err: unknown): string {
    if (err instanceof OutboundError) return err.message;
    if (err instanceof StoreUnavailableError) return 'A store could not be reached.';
    const { tenantId, feedId } = this;
    this.parts.logger.error({ tenantId, feedId, err }, 'delivery failed unexpectedly');
    return "Delivery failed unexpectedly. The server's log has the cause.";
  }
}
