import { parseColour } from '#domain';
import { described, emptyIsNull, notNull, refine, text } from '../input/fields.js';
import { schema } from '../json-schema.js';

export const BRANDING_PROPERTIES = {
  id: notNull(described(schema.string)),
  backgroundColor: emptyIsNull(
    refine(text(16), 'a colour in hexadecimal, such as #0b5c4a', parseColour, {
      examples: ['#0b5c4a'],
    }),
  ),
  signInPageText: emptyIsNull(text(1024)),
  bannerLogoRelativeUrl: described(schema.string),
  cdnList: described(schema.array(schema.string)),
};
