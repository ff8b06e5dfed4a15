import { LINE_END } from '#sheets';
import { Failure } from '#terminal';
import type { Line } from '../entries/entry.js';

/** One CSV row holds all of a group's members. */
const LONGEST_LINE = 32 * 1024 * 1024;

/** Numbered lines, as many at a time as each piece of text completes. */
export async function* linesOf(
  pieces: AsyncIterable<string> | Iterable<string>,
  name: string,
): AsyncGenerator<Line[]> {
  let [number, open, undecided] = [0, '', ''];
  const numbered = (text: string): Line => ({ number: ++number, text });
  for await (const piece of pieces) {
    const text = undecided + piece;
    undecided = /\r*$/.exec(text.slice(-2))?.[0] ?? '';
    const [first = '', ...others] = text.slice(0, text.length - undecided.length).split(LINE_END);
    open += first;
    if (open.length > LONGEST_LINE) {
      throw new Failure(`${name}, line ${number + 1} is longer than the limit of 32 MiB.`);
    }
    const texts = [open, ...others];
    open = texts.pop() ?? '';
    yield texts.map(numbered);
  }
  // Ctrl-Z ends a file that `copy` has joined.
  const last = open.endsWith('\x1a') ? open.slice(0, -1) : open;
  yield [{ ...numbered(last), isUnended: last !== '' && undecided === '' }];
}
