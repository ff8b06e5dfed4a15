import { checkSize } from './limits.js';
import { spelling } from './names.js';
import { QueryError, quoted } from './query-error.js';
import type { OrderBy } from './tree.js';

/** Parses `$orderby`: one property, then perhaps a direction. Throws nothing but `QueryError`. */
export function parseOrderBy(text: string, orderable: readonly string[]): OrderBy {
  checkSize('$orderby', text);
  if (text.includes(',')) {
    throw new QueryError(
      'unsupported',
      `Ordering by more than one property, as in ${quoted(text)}, is not supported.`,
    );
  }
  const [written = '', direction = 'asc', ...rest] = text.trim().split(/\s+/);
  if (written === '' || rest.length > 0 || !/^(asc|desc)$/i.test(direction)) {
    throw new QueryError(
      'syntax',
      `Invalid orderby clause: expected a property, then perhaps asc or desc, but found ${quoted(text)}.`,
    );
  }
  const property = spelling(written, orderable);
  if (property === undefined) {
    const choice = orderable.length > 0 ? ` Use one of: ${orderable.join(', ')}.` : '';
    throw new QueryError(
      'unsupported',
      `Ordering by ${quoted(written)} is not supported.${choice}`,
    );
  }
  return { property, descending: direction.toLowerCase() === 'desc' };
}
