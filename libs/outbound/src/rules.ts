import { isIP } from 'node:net';
import { isPublic, isWithin, readAddress, readRange, type Range } from './addresses.js';
import { cannotCall, OutboundError } from './errors.js';

const REMEDY = 'The operator can allow it with --allow-outbound';

/** The URL parser has already turned every spelling of an address, such as 0x7f.1, into one. */
export function hostOf(url: URL): string {
  return url.hostname.replace(/^\[(.*)\]$/, '$1');
}

function withoutRoot(name: string): string {
  return name.toLowerCase().replace(/\.$/, '');
}

/** Decides what may be called. It looks nothing up and connects to nothing. */
export class OutboundRules {
  private readonly names = new Set<string>();
  private readonly ranges: Range[] = [];

  /** Each entry is a CIDR range, an address or a host name. A name or IPv4 address may have a port. */
  constructor(allowed: readonly string[]) {
    for (const entry of allowed) {
      if (isIP(entry) || entry.includes('/')) this.ranges.push(readRange(entry));
      else this.names.add(withoutRoot(entry).replace('.:', ':'));
    }
  }

  listsNameOf(url: URL): boolean {
    const name = withoutRoot(url.hostname);
    const port = url.port || (url.protocol === 'http:' ? 80 : 443);
    return this.names.has(name) || this.names.has(`${name}:${port}`);
  }

  /** Throws for whatever can be refused without resolving a name. */
  readUrl(text: string): URL {
    const url = URL.parse(text);
    if (!url || !['https:', 'http:'].includes(url.protocol)) {
      throw new OutboundError('url', 'The address to call is not an https URL.');
    }
    if (url.username || url.password) {
      throw cannotCall(url, 'url', 'the URL must not hold a user name or password');
    }
    if (isIP(hostOf(url))) this.checkAddresses(url, [hostOf(url)]);
    else if (url.protocol === 'http:' && this.ranges.length === 0 && !this.listsNameOf(url)) {
      throw this.refusalOf(url);
    }
    return url;
  }

  /** Throws unless every address that the URL's host has may be called. */
  checkAddresses(url: URL, addresses: readonly string[]): void {
    if (this.listsNameOf(url)) return;
    for (const address of addresses.map(readAddress)) {
      if (this.ranges.some((range) => isWithin(address, range))) continue;
      if (url.protocol === 'http:' || !isPublic(address)) throw this.refusalOf(url);
    }
  }

  private refusalOf(url: URL): OutboundError {
    const fault = url.protocol === 'http:' ? 'it is not https' : 'its address is not public';
    return cannotCall(url, 'forbidden', `${fault}. ${REMEDY}`);
  }
}
