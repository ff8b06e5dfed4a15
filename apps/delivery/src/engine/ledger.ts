import { setImmediate as nextTurn } from 'node:timers/promises';
import type { DeliveryStore, FeedState } from '#storage';
import { Draft } from './draft.js';

type Update = (draft: Draft) => void | Promise<void>;

export class FeedLostError extends Error {
  override readonly name = 'FeedLostError';

  constructor() {
    super('This worker no longer holds the feed.');
  }
}

/**
 * The only writer of one feed. Updates that arrive together share a commit. After any failure it
 * cannot know what is stored, so it refuses all else, and the feed is taken up anew from the store.
 */
export class Ledger {
  private queue: Promise<unknown> = Promise.resolve();
  private gathering: { readonly updates: Update[]; readonly done: Promise<void> } | undefined;
  private isClosed = false;

  constructor(
    private readonly store: DeliveryStore,
    public state: FeedState,
    private readonly onFailure: (error: unknown) => void,
  ) {}

  /** Resolves once the update is stored. */
  update(update: Update): Promise<void> {
    if (!this.gathering) {
      const updates: Update[] = [];
      this.gathering = { updates, done: this.exclusively(() => this.commit(updates)) };
    }
    this.gathering.updates.push(update);
    return this.gathering.done;
  }

  /** Runs work between two commits, so that what it reads stays true until it ends. */
  exclusively<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.queue.then(() => {
      if (this.isClosed) throw new FeedLostError();
      return work();
    });
    this.queue = result.catch(() => undefined);
    return result;
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await this.queue;
  }

  private async commit(updates: readonly Update[]): Promise<void> {
    await nextTurn();
    this.gathering = undefined;
    try {
      const draft = new Draft(this.store, this.state);
      for (const update of updates) await update(draft);
      const state = { ...draft.state, version: this.state.version + 1 };
      if (!(await this.store.commit(state, draft.changes()))) throw new FeedLostError();
      this.state = state;
    } catch (error) {
      this.isClosed = true;
      this.onFailure(error);
      throw error;
    }
  }
}
