import { CLAIM_SOURCES, LONGEST_TOKEN_MINUTES, type ClaimMapping } from '#domain';
import { dictionary, flag, integer, oneOf, refine, text, type Field } from '../input/fields.js';
import { guid, pattern, withoutSpaces } from '../input/formats.js';
import { record } from '../input/shapes.js';

const claimSource = oneOf(...CLAIM_SOURCES);
// SAML 1.1 splits a claim at its last slash, and neither part may be empty.
const claimName = pattern(
  512,
  /^[a-z]([\w.-]*|[a-z\d+.-]*:[!-~]*[!-.0-~])$/i,
  'a plain name, or a claim URI that does not end in a slash',
);

const claimValue = text(1024);
const chosenValues = refine(
  record({
    value: claimValue,
    groups: dictionary(guid, claimValue, 100),
    roles: dictionary(withoutSpaces(120), claimValue, 100),
  }),
  "a user's property, or an object with value, groups or roles",
  (chosen) => (Object.keys(chosen).length > 0 ? chosen : undefined),
);

const claimMapping: Field<ClaimMapping> = {
  schema: { oneOf: [claimSource.schema, chosenValues.schema] },
  read: (value, property) =>
    (typeof value === 'object' && value ? chosenValues : claimSource).read(value, property),
};

/** Each sign-in reads the whole policy, so its chosen values are bounded together too. */
const claims = refine(dictionary(claimName, claimMapping, 50), 'at most 64 KiB as JSON', (all) =>
  Buffer.byteLength(JSON.stringify(all)) <= 65_536 ? all : undefined,
);

export const tokenPolicy = record({
  tokenType: oneOf('saml20', 'saml11'),
  lifetimeMinutes: integer(1, LONGEST_TOKEN_MINUTES),
  groupClaims: flag,
  previewClaims: flag,
  nameId: claimSource,
  claims,
  samlSigning: oneOf('both', 'assertion', 'response'),
});
