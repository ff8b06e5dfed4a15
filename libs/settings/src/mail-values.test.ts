import { expect, it } from 'vitest';
import { mailSender, smtpServer } from './mail-values.js';
import { readSettings } from './settings.js';

const auth = { user: 'a@b', pass: 'p/w#' };

it.each([
  ['smtp://a%40b:p%2Fw%23@Relay.test', { host: 'relay.test', port: 587, tls: 'starttls', auth }],
  ['smtps://relay.test/', { host: 'relay.test', port: 465, tls: 'implicit' }],
  ['smtp://relay:2525?tls=off', { host: 'relay', port: 2525, tls: 'off' }],
  ['smtp://a%40b:p%2Fw%23@localhost', { host: '127.0.0.1', port: 25, tls: 'off', auth }],
  ['smtp://[::1]:2525', { host: '::1', port: 2525, tls: 'off' }],
  ['smtp://127.0.0.1.relay.test', { host: '127.0.0.1.relay.test', port: 587, tls: 'starttls' }],
])('reads %s', (url, server) => expect(smtpServer(url)).toEqual(server));

it.each([
  ['smtp://user:hunter2@relay.test?tls=off', 'in clear'],
  ['smtp://user:hunter2@relay.test?ignoreTLS=true', 'no option'],
  ['smtp://user:hunter2%@relay.test', 'percent-encoded'],
  ['smtp://user:hunter2/x@relay.test', 'percent-encoded'],
  ['smtp://hunter2@relay.test', 'or neither'],
  ['https://user:hunter2@relay.test', 'smtps://'],
])('refuses %s without repeating it', (url, cause) => {
  const read = () => readSettings({ mailFrom: 'a@b.test' }, { TENANTRY_SMTP_URL: url });
  expect(read).toThrow(cause);
  expect(read).not.toThrow('hunter2');
});

it('wants the server and the sender together', () => {
  expect(() => readSettings({ mailFrom: 'a@b.test' }, {})).toThrow('needs TENANTRY_SMTP_URL');
  const variables = { TENANTRY_SMTP_URL: 'smtp://localhost' };
  expect(() => readSettings({}, variables)).toThrow('needs --mail-from');
});

it('reads one sender, with or without a name', () => {
  expect(mailSender('"Zoë, IT" <it@b.test>')).toEqual({ name: 'Zoë, IT', address: 'it@b.test' });
  expect(mailSender('it@b.test')).toEqual({ name: '', address: 'it@b.test' });
  for (const bad of ['it', 'a@b.test, c@d.test', 'IT\r\nBcc: c@d.test <it@b.test>']) {
    expect(() => mailSender(bad)).toThrow('an address');
  }
});
