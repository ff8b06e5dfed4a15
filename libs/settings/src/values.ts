import { isIP } from 'node:net';
import { isLoopback, parseDuration, parseSyncDelay, SYNC_DELAY_FORMS } from '#domain';

/** Reads a setting's text. What it throws says what was expected. */
export type Reader<Value> = (text: string) => Value;

export const ROLE_NAMES = ['directory', 'sync', 'sts', 'login', 'delivery'] as const;
export type RoleName = (typeof ROLE_NAMES)[number];

export function expected(what: string): never {
  throw new Error(`expected ${what}`);
}

export const text: Reader<string> = (value) => value;

export const address: Reader<string> = (value) => {
  const url = URL.parse(value);
  if (!url || !['http:', 'https:'].includes(url.protocol) || url.href !== `${url.origin}/`) {
    expected('an http or https address with no path, such as https://localhost:8443');
  }
  return url.origin;
};

export const publicOrigin: Reader<string> = (value) => {
  const url = new URL(address(value));
  if (url.protocol === 'http:' && !isLoopback(url.hostname)) {
    expected('https, because http is allowed only on loopback');
  }
  return url.origin;
};

export function integer(least: number, most: number): Reader<number> {
  return (value) =>
    /^\d+$/.test(value) && Number(value) >= least && Number(value) <= most
      ? Number(value)
      : expected(`a whole number from ${least} to ${most}`);
}

/** Returns a reader that gives a duration in milliseconds. */
export function duration(least = '0'): Reader<number> {
  return (value) => {
    const milliseconds = parseDuration(value) ?? expected('a duration such as 30s, 5m, 1h or 7d');
    return milliseconds >= (parseDuration(least) ?? 0)
      ? milliseconds
      : expected(`${least} or more`);
  };
}

export function oneOf<const Choice extends string>(choices: readonly Choice[]): Reader<Choice> {
  return (value) =>
    choices.find((choice) => choice === value.toLowerCase()) ??
    expected(`one of ${choices.join(', ')}`);
}

export function listOf<Item>(read: Reader<Item>): Reader<Item[]> {
  return (value) => [...new Set(value.split(',').map((item) => read(item.trim())))];
}

export const onOrOff: Reader<boolean> = (value) =>
  ['true', '1'].includes(oneOf(['true', 'false', '1', '0'])(value));

export const syncDelay: Reader<string> = (value) =>
  parseSyncDelay(value) ? value : expected(SYNC_DELAY_FORMS);

/** Returns what stands before a port, unless the text does not end in one from 1 to 65535. */
function hostBeforePort(value: string): string | undefined {
  const [, host, port] = /^(.*):(\d{1,5})$/.exec(value) ?? [];
  return Number(port) >= 1 && Number(port) <= 65_535 ? host : undefined;
}

export const hostAndPort: Reader<string> = (value) =>
  /^(\[[\da-f:]+\]|[\w.-]+)$/i.test(hostBeforePort(value) ?? '')
    ? value
    : expected('host:port, with a port from 1 to 65535');

function isAddressOrRange(value: string): boolean {
  const [ip = '', bits = '1', ...rest] = value.split('/');
  const prefixFits = /^\d+$/.test(bits) && +bits >= 1 && +bits <= (isIP(ip) === 4 ? 32 : 128);
  return isIP(ip) !== 0 && prefixFits && rest.length === 0;
}

export const proxyAddress: Reader<string> = (value) =>
  ['loopback', 'linklocal', 'uniquelocal'].includes(value) || isAddressOrRange(value)
    ? value
    : expected('addresses or CIDR ranges, or loopback, linklocal or uniquelocal');

/** A name's last label begins with a letter, which tells it from a mistyped address. */
export const hostOrRange: Reader<string> = (value) => {
  const host = hostBeforePort(value) ?? value;
  const isHost = /^([\w-]+\.)*[a-z][\w-]*\.?$/i.test(host) || isIP(host) === 4;
  return isHost || isAddressOrRange(value)
    ? value
    : expected('host names, addresses or CIDR ranges, with no scheme or wildcard');
};

export const dnsServer: Reader<string> = (value) =>
  isIP(value) || isIP(hostBeforePort(value)?.replace(/^\[(.*)\]$/, '$1') ?? '')
    ? value
    : expected('IP addresses, each with an optional port from 1 to 65535');

export const mongoUrl: Reader<string> = (value) =>
  /^mongodb(\+srv)?:\/\/./.test(value) ? value : expected('a mongodb:// or mongodb+srv:// URL');

export const namespace: Reader<string> = (value) =>
  /^[a-z0-9][\w-]{0,39}$/i.test(value) ? value : expected('up to 40 letters, digits, _ and -');

export const masterKey: Reader<Buffer> = (value) =>
  /^[\w+/-]{43}=?$/.test(value)
    ? Buffer.from(value, 'base64')
    : expected('32 bytes in base64, as from `openssl rand -base64 32`');

export const bearerToken: Reader<string> = (value) =>
  /^[!-~]{16,512}$/.test(value) ? value : expected('16 to 512 printable characters, with no space');
