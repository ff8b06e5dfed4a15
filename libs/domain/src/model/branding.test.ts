import { expect, test } from 'vitest';
import { parseColour } from './branding.js';
import { imageTypeOf, MOST_IMAGE_BYTES, problemWithImage } from './images.js';
import { contrastOf, palettesOf } from './palette.js';

const bytes = (text: string) => Buffer.from(text, 'latin1');
const PNG = '\x89PNG\r\n\x1a\n\0\0\0\rIHDR';

test.each([
  ['#0B5C4A', '#0b5c4a'],
  [' f80 ', '#ff8800'],
  ['red', undefined],
  ['#0b5c4a80', undefined],
  ['#fff}body{', undefined],
])('the colour %j is %s', (text, colour) => {
  expect(parseColour(text)).toBe(colour);
});

test("contrast is WCAG's", () => {
  expect(contrastOf('#000000', '#ffffff')).toBeCloseTo(21);
  expect(contrastOf('#ffffff', '#767676')).toBeCloseTo(4.54, 2);
});

test('each of the 4,096 short colours gives text that can be read, in both schemes', () => {
  const colours = Array.from({ length: 4096 }, (_, n) => n.toString(16).padStart(3, '0'));
  const unreadable = colours.filter((colour) => {
    const { light, dark } = palettesOf(parseColour(colour)!);
    const pairs = [
      ...[light, dark].map(({ page, onPage }) => [page, onPage]),
      ...['#ffffff', '#f2f4f8'].map((surface) => [light.accent, surface]),
      ...['#191f2a', '#222a38', '#0f131a'].map((surface) => [dark.accent, surface]),
    ];
    return pairs.some(([one, other]) => contrastOf(one!, other!) < 4.5);
  });
  expect(unreadable).toEqual([]);
  expect(palettesOf('#0b5c4a').light.accent).toBe('#0b5c4a');
});

test.each([
  [PNG, 'image/png'],
  ['\xff\xd8\xff\xe0\0\x10JFIF', 'image/jpeg'],
  ['GIF89a', 'image/gif'],
])('%j begins a logo of type %s', (start, type) => {
  expect([imageTypeOf(bytes(start)), problemWithImage(bytes(start))]).toEqual([type, undefined]);
});

test.each([
  ['nothing', '', /empty/],
  ['SVG', '<?xml version="1.0"?>\n<svg onload="x()">', /SVG/],
  ['HTML', '<!doctype html><script>x()</script>', /not PNG, JPEG or GIF/],
  ['a signature that comes late', ` ${PNG}`, /not PNG, JPEG or GIF/],
  ['a byte too many', PNG.padEnd(MOST_IMAGE_BYTES + 1), /limit of 100 KiB/],
])('%s is no logo', (_what, content, problem) => {
  expect(problemWithImage(bytes(content))).toMatch(problem);
});
