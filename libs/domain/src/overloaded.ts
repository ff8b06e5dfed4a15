/** A queue is full. Nothing was done, and the caller should come back later. */
export class OverloadedError extends Error {
  override readonly name = 'OverloadedError';
}
