import { isIpRange, MOST_LOCATION_RANGES, SHORTEST_PREFIX } from '#domain';
import { described, flag, list, notNull, refine, required, text } from '../input/fields.js';
import { record } from '../input/shapes.js';
import { schema } from '../json-schema.js';

const cidrAddress = refine(
  text(64),
  `an IPv4 or IPv6 range no wider than /${SHORTEST_PREFIX}, such as 192.0.2.0/24`,
  (value) => (isIpRange(value) ? value : undefined),
  { examples: ['192.0.2.0/24'] },
);

// A range's own `@odata.type` is not heeded, because Terraform's provider calls every range IPv4.
const ipRanges = refine(
  list(record({ cidrAddress: required(cidrAddress) }), MOST_LOCATION_RANGES),
  'a list of at least one range',
  (ranges) => (ranges.length > 0 ? ranges : undefined),
  { minItems: 1 },
);

export const NAMED_LOCATION_PROPERTIES = {
  id: notNull(described(schema.guid)),
  displayName: required(text(256)),
  isTrusted: flag,
  ipRanges: required(ipRanges),
  createdDateTime: notNull(described(schema.time)),
  modifiedDateTime: described(schema.time),
};
