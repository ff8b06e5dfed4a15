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
