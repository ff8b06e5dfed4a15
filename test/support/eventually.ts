import { vi } from 'vitest';

/** Retries until the check stops throwing. The deadline is generous: it is no test of speed. */
export function eventually<Result>(check: () => Result | Promise<Result>, timeout = 30_000) {
  return vi.waitFor(check, { timeout, interval: 50 });
}
