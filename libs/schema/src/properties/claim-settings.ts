import type { OptionalClaim } from '#domain';
import { emptyIsNull, flag, list, refine, required, shownAs, text } from '../input/fields.js';
import { withoutSpaces } from '../input/formats.js';
import { partial, record } from '../input/shapes.js';
import { schema } from '../json-schema.js';

const { string, boolean, array, object, orNull } = schema;

/** Defaults are dropped, so that a claim which is read and sent back is no change. */
const optionalClaim = refine(
  record({
    name: required(withoutSpaces(120)),
    source: emptyIsNull(withoutSpaces(120)),
    essential: flag,
    additionalProperties: list(withoutSpaces(120), 10),
  }),
  'an optional claim',
  ({ essential, additionalProperties, ...claim }): OptionalClaim => ({
    ...claim,
    ...(essential && { essential }),
    ...(additionalProperties?.length ? { additionalProperties } : {}),
  }),
);

const claims = list(optionalClaim, 50);

const shownClaims = array(
  object({
    name: string,
    source: orNull(string),
    essential: boolean,
    additionalProperties: array(string),
  }),
);

const GROUP_CLAIM_KINDS = ['SecurityGroup', 'DirectoryRole', 'ApplicationGroup', 'All'];

function groupClaimKinds(value: string): string | undefined {
  if (value.trim().toLowerCase() === 'none') return 'None';
  const kinds = value
    .split(',')
    .map((given) =>
      GROUP_CLAIM_KINDS.find((kind) => kind.toLowerCase() === given.trim().toLowerCase()),
    );
  return kinds.includes(undefined) ? undefined : [...new Set(kinds)].join();
}

export const CLAIM_SETTINGS = {
  optionalClaims: shownAs(
    partial({ idToken: claims, accessToken: claims, saml2Token: claims }),
    orNull(object({ idToken: shownClaims, accessToken: shownClaims, saml2Token: shownClaims })),
  ),
  groupMembershipClaims: refine(
    text(256),
    `None, or some of ${GROUP_CLAIM_KINDS.join(', ')}, with commas between`,
    groupClaimKinds,
    { examples: ['SecurityGroup'] },
  ),
};
