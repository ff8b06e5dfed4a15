import { randomUUID } from 'node:crypto';

const SHARED_DIGITS = 4;
const BURST_MS = 1_000;
const LONGEST_BURST = 1_000;

let burst = { prefix: '', left: 0, endsAt: 0 };

/**
 * A version 4 GUID. Those of one burst begin alike, which leaves each 106 random bits. Most indexes
 * sort by id, so a commit of many new objects then writes a page of each index and not one an object.
 */
export function newObjectId(): string {
  const id = randomUUID();
  const now = performance.now();
  if (burst.left === 0 || now > burst.endsAt) {
    burst = { prefix: id.slice(0, SHARED_DIGITS), left: LONGEST_BURST, endsAt: now + BURST_MS };
  }
  burst.left--;
  return burst.prefix + id.slice(SHARED_DIGITS);
}
