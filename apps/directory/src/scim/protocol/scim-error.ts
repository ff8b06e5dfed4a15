import { ApiError } from '#platform';

/** The kinds of error in RFC 7644, section 3.12. */
export type ScimType =
  | 'invalidFilter'
  | 'invalidPath'
  | 'invalidSyntax'
  | 'invalidValue'
  | 'mutability'
  | 'noTarget'
  | 'tooMany'
  | 'uniqueness';

export class ScimError extends ApiError {
  constructor(
    readonly scimType: ScimType,
    detail: string,
  ) {
    super(scimType === 'uniqueness' ? 409 : 400, scimType, detail);
  }
}

/** Quotes a client's text in a message, at a bounded length. */
export function quoted(text: string): string {
  return `'${text.slice(0, 128)}'`;
}
