/**
 * A spreadsheet takes a cell for a formula if it starts with one of these, in either width. One
 * that expects semicolons or tabs starts a cell at each, so those places count as starts too.
 */
const FORMULA = `(?:['"][ '"]*)?[-=+@＝＋－＠\\t\\r]`;
const START = '(?:^|[;\\t\\r\\n]) *';

const UNGUARDED = new RegExp(`(?=${FORMULA})(?<=${START})`, 'g');
const GUARDED = new RegExp(`'(?<=${START}')(?=${FORMULA})`, 'g');

/** Puts an apostrophe wherever a spreadsheet could begin a formula. */
export function guardFormulas(text: string): string {
  return text.replace(UNGUARDED, "'");
}

/** The exact inverse of `guardFormulas`. */
export function unguardFormulas(text: string): string {
  return text.replace(GUARDED, '');
}

/** The two ways to make a spreadsheet keep digits as text: `="01234"` and `'01234`. */
export const KEPT_AS_TEXT = /^="([^"]*)"$|^'([+\d][\d ()-]*)$/;

/** What a cell says, without the marks that were put there for a spreadsheet's sake. */
export function plainText(cell: string): string {
  return KEPT_AS_TEXT.test(cell) ? cell.replace(KEPT_AS_TEXT, '$1$2') : unguardFormulas(cell);
}
