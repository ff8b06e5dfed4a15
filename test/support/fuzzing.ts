import fc from 'fast-check';

const scale = Number(process.env.FUZZ_SCALE ?? 1);
const seed = Number(process.env.FUZZ_SEED ?? 2012);
if (!(scale >= 1) || !Number.isInteger(seed)) {
  throw new Error('FUZZ_SCALE must be at least 1, and FUZZ_SEED a whole number.');
}

/** For fast-check. FUZZ_SCALE=50 makes fifty times as many runs, and FUZZ_SEED other ones. */
export function fuzzing(runs: number, stream = 0) {
  return { seed: seed + stream, numRuns: Math.ceil(runs * scale) };
}

/** For Vitest. A parser that hangs runs into it. */
export const FUZZ_TIMEOUT = { timeout: 600_000 * scale };

// prettier-ignore
const AWKWARD_TEXTS = [
  '', ' ', '\0', '\r\n', '\n', '\t', '\u2028', '\ud800', '\uffff', '\ufeff', '\u202e', '\x7f',
  "'", "''", '"', '\\', '%', '_', '%00', '%ff', '&', '+', '#', '?', '/', '..', '@', ';', ',',
  '__proto__', 'constructor', 'toString', '$where', '$gt', 'a.b', '.*', '(', ')', '[', '{{x}}',
  'null', 'true', '-1', '0', '1e999', '9007199254740993', '0000-00-00', '9999-12-31T23:59Z',
  'İ', 'ß', 'ǅ', 'e\u0301', '😀', '李', '<script>', '&amp;', ']]>', 'system', 'common', 'spn:',
];

/** Text that has broken other parsers, stores and pages. */
export const awkwardText = fc.oneof(
  fc.constantFrom(...AWKWARD_TEXTS),
  fc.string({ unit: 'binary', maxLength: 6 }),
  fc
    .tuple(fc.constantFrom('a', '(', "'", '😀', 'a ', '\\', 'ﷺ'), fc.constantFrom(64, 256, 1000))
    .map(([unit, times]) => unit.repeat(times)),
);

/** The text with a few pieces cut out, repeated, or replaced by one of `insertions`. */
export function edited(text: string, insertions: fc.Arbitrary<string> = awkwardText) {
  // Edits at the joints of the syntax get further into a parser than those inside a word.
  const pieces = text.split(/(?=[<"'(),&=:/ .])|(?<=[>"'(),&=:/ .])/);
  const place = fc.noBias(fc.nat(pieces.length - 1));
  const span = fc.constantFrom(0, 0, 1, 1, 2, 8, 40);
  const copy = fc.tuple(place, span).map(([at, count]) => pieces.slice(at, at + count).join(''));
  const edit = fc.tuple(place, span, fc.oneof(insertions, insertions, copy));
  return fc
    .array(edit, { minLength: 1, maxLength: 3 })
    .map((edits) =>
      edits.reduce((all, [at, count, by]) => all.toSpliced(at, count, by), pieces).join(''),
    );
}
