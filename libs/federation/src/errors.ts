export type TokenErrorReason =
  | 'too-large'
  | 'malformed'
  | 'unsigned'
  | 'algorithm'
  /** The content does not match the digest that was signed. */
  | 'altered'
  /** No pinned certificate made the signature: a forgery, or a rollover not yet seen. */
  | 'unknown-key'
  | 'issuer'
  | 'audience'
  | 'not-yet-valid'
  | 'expired'
  // The rest are raised by callers, which hold the state to tell.
  /** It was not looked at: large tokens have had their share of time, or too many wait to be signed. */
  | 'busy'
  | 'not-a-customer'
  | 'replayed'
  | 'unsolicited';

/** A token was refused. The message is safe to show and to log. */
export class TokenError extends Error {
  override readonly name = 'TokenError';

  constructor(
    readonly reason: TokenErrorReason,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

export type MetadataErrorReason = 'url' | 'unreachable' | 'too-large' | 'malformed' | 'signature';

export class MetadataError extends Error {
  override readonly name = 'MetadataError';

  constructor(
    readonly reason: MetadataErrorReason,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

export class ParameterError extends Error {
  override readonly name = 'ParameterError';

  constructor(
    readonly reason: 'repeated' | 'too-large' | 'invalid',
    readonly parameter: string,
    message: string,
  ) {
    super(message);
  }
}

export function repeatedParameter(name: string): ParameterError {
  return new ParameterError('repeated', name, `The parameter ${name} was sent more than once.`);
}

/** Quotes a stranger's text for a message: short, on one line, with no terminal escapes. */
export function quote(text: string): string {
  const shown = text.length > 200 ? `${text.slice(0, 200)}…` : text;
  return `"${shown.replace(/[\p{C}\u2028\u2029]/gu, '\uFFFD')}"`;
}
