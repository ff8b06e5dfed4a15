import { TokenError } from '../errors.js';
import { hasMoreMarkupThan } from '../xml/reader.js';

// Above what the STS issues with 150 groups.
const ORDINARY_LENGTH = 32 * 1024;
const ORDINARY_MARKUP = 600;

const SHARE_OF_TIME = 0.2;
const RESERVE_MS = 1_000;

export function isLargeToken(wresult: string): boolean {
  return wresult.length > ORDINARY_LENGTH || hasMoreMarkupThan(wresult, ORDINARY_MARKUP);
}

/**
 * Anyone can post a token, and a large one blocks the event loop for long before its signature says
 * who sent it. Large ones therefore share a fixed part of the time, and ordinary ones never wait.
 * Good tokens are charged too: a real one can be padded outside its signature and sent again.
 */
export class LargeTokenBudget {
  #balanceMs = RESERVE_MS;
  #settledAt: number;

  /** `elapsedMs` is a monotonic clock. */
  constructor(private readonly elapsedMs: () => number = () => performance.now()) {
    this.#settledAt = elapsedMs();
  }

  spend<Result>(wresult: string, verify: () => Result): Result {
    if (!isLargeToken(wresult)) return verify();
    const began = this.elapsedMs();
    const earned = (began - this.#settledAt) * SHARE_OF_TIME;
    this.#balanceMs = Math.min(RESERVE_MS, this.#balanceMs + earned);
    this.#settledAt = began;
    if (this.#balanceMs <= 0) {
      throw new TokenError('busy', 'Too many large tokens have been sent in a short time.');
    }
    try {
      return verify();
    } finally {
      this.#balanceMs -= this.elapsedMs() - began;
    }
  }
}
