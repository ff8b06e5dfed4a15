import ipaddr from 'ipaddr.js';
import type { NamedLocation } from '../model/conditional-access.js';

export type IpAddress = ipaddr.IPv4 | ipaddr.IPv6;
type Range = [IpAddress, number];

export const SHORTEST_PREFIX = 8;

/** ipaddr.js also reads `10.1` and `010.0.0.1`, which other programs read differently or refuse. */
function isPlainIpAddress(text: string): boolean {
  return ipaddr.IPv4.isValidFourPartDecimal(text) || (ipaddr.IPv6.isValid(text) && !/%/.test(text));
}

/** An IPv4 address that is written inside an IPv6 one is read as IPv4. */
export function readIpAddress(text: string): IpAddress | undefined {
  return isPlainIpAddress(text) ? ipaddr.process(text) : undefined;
}

/** A range of IPv4 addresses inside IPv6 is refused, since no sign-in would ever match it. */
export function isIpRange(text: string): boolean {
  const [address = ''] = text.split('/');
  if (!isPlainIpAddress(address) || !ipaddr.isValidCIDR(text)) return false;
  const [base, bits] = ipaddr.parseCIDR(text);
  return bits >= SHORTEST_PREFIX && base.range() !== 'ipv4Mapped';
}

const parsed = new WeakMap<NamedLocation, readonly Range[]>();

export function isInLocation(address: IpAddress, location: NamedLocation): boolean {
  let ranges = parsed.get(location);
  if (!ranges)
    parsed.set(location, (ranges = location.ipRanges.map((range) => ipaddr.parseCIDR(range))));
  return ranges.some(([base, bits]) => address.kind() === base.kind() && address.match(base, bits));
}
