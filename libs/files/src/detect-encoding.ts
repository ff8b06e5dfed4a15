import { binaryFormatOf } from './binary-formats.js';
import { latin1 } from './latin1.js';

/** How many bytes a judgement looks at. */
export const SAMPLE_BYTES = 65_536;

/** An encoding's label, or what the file is instead, as in "The file …". */
export type Detection = { readonly encoding: string } | { readonly problem: string };

const UTF_32 = 'is in UTF-32. Save it as UTF-8.';

const MARKS: readonly (readonly [mark: string, Detection])[] = [
  ['\xff\xfe\x00\x00', { problem: UTF_32 }],
  ['\x00\x00\xfe\xff', { problem: UTF_32 }],
  ['\xef\xbb\xbf', { encoding: 'utf-8' }],
  ['\xff\xfe', { encoding: 'utf-16le' }],
  ['\xfe\xff', { encoding: 'utf-16be' }],
];

function isUtf8(sample: Uint8Array): boolean {
  try {
    new TextDecoder('utf-8', { fatal: true }).decode(sample);
    return true;
  } catch {
    return false;
  }
}

/** Text has hardly any control characters but tabs, line ends, Ctrl-Z and escapes. */
function isBinary(sample: Uint8Array): boolean {
  if (isUtf8(sample)) return false;
  const controls = sample.filter(
    (byte) => byte < 9 || (byte > 13 && byte < 26) || (byte > 27 && byte < 32),
  );
  return controls.length > sample.length / 50;
}

/** What a file's first bytes say of it, if anything. */
export function detectByStart(sample: Uint8Array): Detection | undefined {
  const problem = binaryFormatOf(sample);
  if (problem) return { problem };
  const start = latin1(sample.subarray(0, 4));
  const marked = MARKS.find(([mark]) => start.startsWith(mark));
  if (marked) return marked[1];
  // In UTF-16, each separator and line end has a zero byte, always on the same side.
  let [even, odd] = [0, 0];
  for (let at = sample.indexOf(0); at >= 0; at = sample.indexOf(0, at + 1)) {
    if (at % 2 === 0) even++;
    else odd++;
  }
  if (even + odd === 0)
    return isBinary(sample) ? { problem: 'is binary data, not text.' } : undefined;
  if (Math.max(even, odd) > Math.max(4 * Math.min(even, odd), sample.length / 40)) {
    return { encoding: odd > even ? 'utf-16le' : 'utf-16be' };
  }
  return { problem: 'is not text: it holds zero bytes.' };
}

const UTF_8_SEQUENCE =
  /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}/g;

/** Whole words beyond ASCII, Shift JIS's kana, or bytes that Windows-1252 leaves undefined. */
const NOT_WESTERN = /[\x80-\x9f\xa1-\xff]{4}|([\x82\x83].){2}|[\x81\x8d\x8f\x90\x9d]/;

/** Tells UTF-8 from Windows-1252, by a sample that starts at the first byte beyond ASCII. */
export function detectByContent(sample: Uint8Array): Detection {
  if (isUtf8(sample)) return { encoding: 'utf-8' };
  const bytes = latin1(sample);
  const sequences = bytes.match(UTF_8_SEQUENCE)?.length ?? 0;
  const strays = bytes.replace(UTF_8_SEQUENCE, '').match(/[\x80-\xff]/g)?.length ?? 0;
  // Damaged UTF-8 is still UTF-8: decoding it then names the line of the damage.
  if (sequences >= strays) return { encoding: 'utf-8' };
  if (!NOT_WESTERN.test(bytes)) return { encoding: 'windows-1252' };
  return { problem: 'is in a code page other than Windows-1252. Save it as UTF-8.' };
}
