import { expect, it } from 'vitest';
import type { OutboundError } from './errors.js';
import { OutboundRules } from './rules.js';

/** Nothing in this file resolves a name or opens a socket. */
function verdict(url: string, allowed: string[] = [], resolved: string[] = []) {
  const rules = new OutboundRules(allowed);
  try {
    rules.checkAddresses(rules.readUrl(url), resolved);
    return 'allowed';
  } catch (error) {
    return (error as OutboundError).reason;
  }
}

const NOT_PUBLIC = `
  0.0.0.0 0.1.2.3 10.0.0.1 100.64.0.1 100.100.100.200 127.0.0.1 127.255.255.254 168.63.129.16
  169.254.169.254 172.16.0.1 172.31.255.255 192.0.0.192 192.0.2.1 192.88.99.1 192.168.1.1
  198.18.0.1 198.51.100.1 203.0.113.1 224.0.0.1 240.0.0.1 255.255.255.255
  :: ::1 ::7f00:1 ::808:808 ::ffff:127.0.0.1 ::ffff:a9fe:a9fe ::ffff:0:a00:1 64:ff9b::a00:1
  64:ff9b::a83f:8110 64:ff9b:1::808:808 100::1 2001::1 2001:db8::1 2002:7f00:1:: 2002:808:808::
  3fff::1 4000::1 fc00::1 fd00:ec2::254 fe80::1 fec0::1 ff02::1`;

const PUBLIC = `
  8.8.8.8 100.63.255.255 100.128.0.0 172.15.255.255 172.32.0.0 223.255.255.255
  2606:4700::1111 ::ffff:8.8.8.8 64:ff9b::808:808`;

const each = (list: string, expected: string) =>
  list
    .trim()
    .split(/\s+/)
    .map((address) => [address, expected] as const);

it.each([...each(NOT_PUBLIC, 'forbidden'), ...each(PUBLIC, 'allowed')])(
  '%s is %s, as a literal and as one answer for a name',
  (address, expected) => {
    expect(verdict(`https://${address.includes(':') ? `[${address}]` : address}/`)).toBe(expected);
    expect(verdict('https://app.example/', [], ['8.8.4.4', address])).toBe(expected);
  },
);

it.each([
  '2130706433',
  '0x7f000001',
  '0177.0.0.1',
  '127.1',
  '127.0.0.1.',
  '0',
  '%31%32%37.1',
  '①②⑦.0.0.1',
  '[0:0:0:0:0:FFFF:7F00:1]',
])('sees through the spelling %s', (host) => expect(verdict(`https://${host}/`)).toBe('forbidden'));

it.each([
  '',
  'app.example',
  'file:///etc/passwd',
  'ftp://app.example',
  'https://a:b@app.example',
  'https://app.example@127.0.0.1',
  'https://[fe80::1%25eth0]',
])('does not take %j for a URL to call', (url) =>
  expect(verdict(url, ['app.example', '127.0.0.1'])).toBe('url'),
);

it.each([
  ['http://app.example', [], [], 'forbidden'],
  ['http://8.8.8.8', [], [], 'forbidden'],
  ['http://APP.example.:81', ['App.Example'], ['10.0.0.1'], 'allowed'],
  ['https://sub.app.example', ['app.example'], ['10.0.0.1'], 'forbidden'],
  ['https://10.0.0.1', ['app.example'], [], 'forbidden'],
  ['http://app.example', ['10.0.0.0/8'], ['10.1.2.3'], 'allowed'],
  ['http://app.example', ['10.0.0.0/8'], ['10.1.2.3', '8.8.8.8'], 'forbidden'],
  ['https://app.example', ['10.0.0.0/8'], ['10.1.2.3', '8.8.8.8'], 'allowed'],
  ['https://app.example', ['10.0.0.0/8'], ['10.1.2.3', '::1'], 'forbidden'],
  ['http://[::ffff:10.0.0.1]', ['10.0.0.1'], [], 'allowed'],
  ['http://10.0.0.2', ['10.0.0.1'], [], 'forbidden'],
  ['http://127.0.0.1:81', ['127.0.0.1:81'], [], 'allowed'],
  ['http://127.0.0.1:82', ['127.0.0.1:81'], [], 'forbidden'],
  ['http://app.example:81', ['127.0.0.1:81'], ['127.0.0.1'], 'forbidden'],
  ['https://app.example', ['app.example.:443'], ['10.0.0.1'], 'allowed'],
  ['http://app.example', ['app.example:443'], ['10.0.0.1'], 'forbidden'],
  ['http://[fd00::1]', ['fd00::/8'], [], 'allowed'],
  ['https://[::ffff:10.0.0.1]', ['::/0'], [], 'forbidden'],
])('%s, with %j allowed and resolving to %j, is %s', (url, allowed, resolved, expected) => {
  expect(verdict(url, allowed, resolved)).toBe(expected);
});
