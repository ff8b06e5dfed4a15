import {
  CLIENT_APP_TYPES,
  FREQUENCY_FORMS,
  GRANTS,
  isIpRange,
  LIST_NAMES,
  MOST_LOCATION_RANGES,
  MOST_POLICY_ENTRIES,
  parseFrequency,
  parseState,
  REGISTER_SECURITY_INFO,
  SHORTEST_PREFIX,
  STATE_FORMS,
  type ListName,
} from '#domain';
import { flag, list, notNull, oneOf, refine, required, text } from '#schema';

const names = list(text(1024), MOST_POLICY_ENTRIES);
const lists = Object.fromEntries(LIST_NAMES.map((name) => [name, names]));

/** A policy's outline, with names in place of ids. */
export const POLICY_FORMAT = {
  displayName: required(text(256)),
  description: text(1024),
  state: required(refine(text(64), STATE_FORMS, parseState)),
  ...(lists as Record<ListName, typeof names>),
  includeUserActions: list(oneOf(REGISTER_SECURITY_INFO), 1),
  clientAppTypes: list(oneOf(...CLIENT_APP_TYPES), CLIENT_APP_TYPES.length),
  grant: notNull(oneOf(...GRANTS)),
  signInFrequency: refine(text(64), FREQUENCY_FORMS, parseFrequency),
};

const range = refine(
  text(64),
  `an IPv4 or IPv6 range no wider than /${SHORTEST_PREFIX}, such as 192.0.2.0/24`,
  (value) => (isIpRange(value) ? value : undefined),
);

export const LOCATION_FORMAT = {
  displayName: required(text(256)),
  isTrusted: notNull(flag),
  ipRanges: required(
    refine(list(range, MOST_LOCATION_RANGES), 'a list of at least one range', (ranges) =>
      ranges.length > 0 ? ranges : undefined,
    ),
  ),
};
