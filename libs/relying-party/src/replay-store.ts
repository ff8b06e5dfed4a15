import { LRUCache } from 'lru-cache';

export interface TokenUse {
  /** Names the token: 43 URL-safe characters. */
  readonly key: string;
  readonly issuedAt: Date;
  /** From then on the token is refused as expired, so the record may go. */
  readonly keepUntil: Date;
}

export interface ReplayStore {
  /** Records the use and answers true, or false if the token was used before. Must be atomic. */
  useOnce(use: TokenUse): boolean | Promise<boolean>;
}

/**
 * For one process. When full it forgets the oldest record, and from then on refuses every token
 * issued no later than that one. So a flood neither lets a replay in nor keeps new tokens out.
 */
export class MemoryReplayStore implements ReplayStore {
  readonly #issueTimes: LRUCache<string, number>;
  #forgottenUpTo = -Infinity;

  constructor(capacity = 100_000) {
    this.#issueTimes = new LRUCache({
      max: capacity,
      dispose: (issuedAt) => {
        this.#forgottenUpTo = Math.max(this.#forgottenUpTo, issuedAt);
      },
    });
  }

  useOnce({ key, issuedAt }: TokenUse): boolean {
    if (issuedAt.getTime() <= this.#forgottenUpTo || this.#issueTimes.has(key)) return false;
    this.#issueTimes.set(key, issuedAt.getTime());
    return true;
  }
}
