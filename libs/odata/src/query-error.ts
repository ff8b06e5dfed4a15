/** A query option that can't be run. The message is written for the client that sent it. */
export class QueryError extends Error {
  override readonly name = 'QueryError';

  constructor(
    readonly kind: 'syntax' | 'unsupported',
    message: string,
  ) {
    super(message);
  }
}

/** Quotes a piece of the client's text for a message, cut short if it is long. */
export function quoted(text: string): string {
  return `'${text.length > 64 ? `${text.slice(0, 64)}…` : text}'`;
}
