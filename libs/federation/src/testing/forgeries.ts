import fc from 'fast-check';
import { TOKEN } from './tokens.js';

/** Pieces that mean something to an XML parser or to a signature. */
export const MARKUP = fc.constantFrom(
  ...[
    '<!---->',
    '<?x y?>',
    '<![CDATA[eve]]>',
    '<x/>',
    '<x>',
    '</x>',
    '&#x0;',
    '&#xD;',
    '&x;',
    '\r',
  ],
  ...[' xmlns=""', ' xmlns:saml="urn:x"', ' xml:lang="en"', ` ID="_${TOKEN.id}"`, ' URI=""', 'eve'],
  '<!DOCTYPE x [<!ENTITY x "eve">]>',
);

/** The text with one or two elements put in between its tags. */
export function withElements(text: string, elements: fc.Arbitrary<string>): fc.Arbitrary<string> {
  const pieces = text.split(/(?=<)|(?<=>)/);
  const insertion = fc.tuple(fc.noBias(fc.nat(pieces.length)), elements);
  return fc
    .array(insertion, { minLength: 1, maxLength: 2 })
    .map((all) => all.reduce((so, [at, element]) => so.toSpliced(at, 0, element), pieces).join(''));
}
