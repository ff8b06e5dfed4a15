import { createHash } from 'node:crypto';
import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { BackupError, FORMAT } from './format.js';
import { inspectBackup } from './inspect-backup.js';

const header = { format: FORMAT, version: 1, keys: [{ id: 'k1', wrapped: 'x' }] };
const life = { log: 'system', epoch: 'e' };
const event = (position: number, type = 'TenantUpdated', subject = 'a') => ({
  event: { tenant: life.log, epoch: life.epoch, position, type, subject, schemaversion: 1 },
});
const created = event(1, 'TenantCreated');
const end = (position: number) => ({ end: { ...life, position } });

/** With a true trailer, as a faulty or later release might have written it. */
function textOf(entries: object[], head: object = header) {
  const text = [{ header: head }, ...entries].map((line) => `${JSON.stringify(line)}\n`).join('');
  const count = (kind: string) => entries.filter((entry) => kind in entry).length;
  const sha256 = createHash('sha256').update(text).digest('hex');
  const trailer = { events: count('event'), logs: count('end'), sha256 };
  return `${text}${JSON.stringify({ trailer })}\n`;
}

const good = textOf([created, event(2), end(2)]);
const joined = (...parts: (string | Buffer)[]) => Buffer.concat(parts.map((p) => Buffer.from(p)));
const withCrLf = (bytes: Buffer) =>
  Buffer.from(bytes.toString('latin1').replaceAll('\n', '\r\n'), 'latin1');
const inspect = (bytes: Buffer) => inspectBackup(Readable.from([bytes]));

test('a whole backup passes, and none that is cut short does', async () => {
  const bytes = gzipSync(good);
  expect((await inspect(bytes)).logs).toMatchObject([{ ...life, position: 2 }]);
  for (let length = 0; length < bytes.length; length++) {
    await expect(inspect(bytes.subarray(0, length))).rejects.toThrow(BackupError);
  }
});

test('no changed character passes', async () => {
  for (let at = 0; at < good.length; at++) {
    const changed = `${good.slice(0, at)}#${good.slice(at + 1)}`;
    await expect(inspect(gzipSync(changed))).rejects.toThrow(BackupError);
  }
});

test.each([
  ['plain text', Buffer.from(good), /not a Tenantry backup. It has been unpacked/],
  ['an empty file', Buffer.alloc(0), /It is empty/],
  ['an error page', Buffer.from('<html>Access denied</html>'), /It is a web page/],
  ['a banner', Buffer.concat([Buffer.from('Welcome\n'), gzipSync(good)]), /other output before/],
  ['a redirection', Buffer.from(`\ufeff${gzipSync(good).toString()}`, 'utf16le'), /PowerShell/],
  ['another archive', gzipSync('{"a":{}}\n'), /not a Tenantry backup.*holds is JSON/],
  ['a compressed error page', gzipSync('<!DOCTYPE html>\n<p>502'), /holds is a web page/],
  ['gzip within gzip', gzipSync(gzipSync(good)), /compressed twice/],
  ['a tar archive', gzipSync(`${'backup'.padEnd(257, '\0')}ustar\0`), /holds is an archive/],
  ['base64', Buffer.from(gzipSync(good).toString('base64')), /base64/],
  ['an encrypted copy', Buffer.from('age-encryption.org/v1\n'), /Decrypt it/],
  ['a byte-order mark', joined('\ufeff', gzipSync(good)), /byte-order mark/],
  ['a message after it', joined(gzipSync(good), 'Backed up.\n'), /other output after/],
  ['a line break after it', joined(gzipSync(good), '\n'), /line break was added/],
  ['a transfer as text', withCrLf(gzipSync(good, { level: 0 })), /line ends were converted/],
  ['converted text', gzipSync(withCrLf(Buffer.from(good))), /unpacked, and its line ends/],
  ['edited text', gzipSync(`\ufeff${good}`), /unpacked, changed/],
  ['text in UTF-16', Buffer.from(`\ufeff${good}`, 'utf16le'), /saved by an editor/],
  ['a later format', gzipSync(textOf([], { ...header, version: 3 })), /format 3.*later one/],
  ['a missing trailer', gzipSync(good.replace(/\{"trailer.*\n/, '')), /truncated/],
  ['two backups in one', gzipSync(good + good), /follows its trailer/],
  ['no system log', gzipSync(textOf([])), /no system log/],
  ['a short log', gzipSync(textOf([created, end(2)])), /incomplete/],
  ['a gap', gzipSync(textOf([created, event(3), end(3)])), /Event 2 is missing/],
  [
    'a tenant without its log',
    gzipSync(textOf([{ event: { ...created.event, objecttype: 'tenant', data: {} } }, end(1)])),
    /log of the tenant a is missing/,
  ],
  ['an unknown event', gzipSync(textOf([event(1, 'Later'), end(1)])), /does not know Later/],
  ['an event on nothing', gzipSync(textOf([event(1), end(1)])), /does not exist/],
])('%s is refused', async (_, bytes, message) => {
  await expect(inspect(bytes)).rejects.toThrow(message);
});
