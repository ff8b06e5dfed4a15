import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { format, resolveConfig } from 'prettier';
import { describe, expect, it, onTestFinished } from 'vitest';
import { DEFINITIONS, flagOf, variableOf, type Definition } from './definitions.js';
import { readSettings } from './settings.js';

const KEY = Buffer.alloc(32, 7).toString('base64');

describe('settings', () => {
  it('have the documented defaults', () => {
    expect(readSettings({}, {})).toMatchObject({
      url: 'https://localhost:8443',
      dataDir: '.tenantry',
      syncDelay: '2s-8s',
      maxStaleness: 3_600_000,
      role: ['directory', 'sync', 'sts', 'login', 'delivery'],
      namespace: 'tenantry',
      writeRate: 1000,
    });
  });

  it('take a flag over its variable, and an empty variable as unset', () => {
    const variables = { TENANTRY_SYNC_DELAY: '5s', TENANTRY_ROLE: 'STS, login', TENANTRY_URL: '' };
    expect(readSettings({ syncDelay: '0' }, variables)).toMatchObject({
      syncDelay: '0',
      role: ['sts', 'login'],
      url: 'https://localhost:8443',
    });
  });

  it.each([
    [{ url: 'http://id.example' }, '--url'],
    [{ url: 'http://127.0.0.1.example' }, '--url'],
    [{ url: 'https://id.example/path' }, '--url'],
    [{ url: 'https://user@id.example' }, '--url'],
    [{ stsUrl: 'id.example' }, '--sts-url'],
    [{ syncDelay: '8s-2s' }, '--sync-delay'],
    [{ maxStaleness: '60' }, '--max-staleness'],
    [{ role: 'sts,mail' }, '--role'],
    [{ writeRate: '-1' }, '--write-rate'],
    [{ trustProxy: '0.0.0.0/0' }, '--trust-proxy'],
    [{ allowOutbound: 'https://app.example' }, '--allow-outbound'],
    [{ allowOutbound: 'app.example,10.0.0' }, '--allow-outbound'],
    [{ allowOutbound: '10.0.0.0/8:80' }, '--allow-outbound'],
    [{ allowOutbound: '10.0.0.0/33' }, '--allow-outbound'],
    [{ allowOutbound: 'app.example:65536' }, '--allow-outbound'],
    [{ dnsServers: '127.0.0.1:99999' }, '--dns-servers'],
    [{ dnsServers: '127.0.0.1:0' }, '--dns-servers'],
    [{ dnsServers: '[::1:53' }, '--dns-servers'],
    [{ kafkaBrokers: 'kafka:90920' }, 'a port from 1 to 65535'],
    [{ namespace: 'a.b' }, '--namespace'],
    [{ hashMemory: '64' }, '--hash-memory'],
    [{ dataDir: '' }, '--data-dir'],
    [{ tlsCert: 'cert.pem' }, '--tls-key'],
    [{ kafkaBrokers: 'kafka:9092' }, '--mongo-url'],
    [{ mongoUrl: 'mongodb://db' }, 'TENANTRY_MASTER_KEY'],
  ])('refuse %j, naming %s', (flags, name) => {
    expect(() => readSettings(flags, {})).toThrow(name);
  });

  it('take hosts with and without ports', () => {
    const dnsServers = ['127.0.0.1', '127.0.0.1:53', '::1', '[::1]:65535'];
    const allowOutbound = ['app.example', 'app.example:8080', '127.0.0.1:1', '::1', 'fd00::/8'];
    const kafkaBrokers = ['kafka:9092', '[::1]:9092'];
    const lists = { dnsServers, allowOutbound, kafkaBrokers };
    const flags = { ...lists, mongoUrl: 'mongodb://db' };
    expect(readSettings(flags, { TENANTRY_MASTER_KEY: KEY })).toMatchObject(lists);
  });

  it.each(['TENANTRY_MASTER_KEY', 'TENANTRY_OPERATOR_TOKEN', 'TENANTRY_MONGO_URL'])(
    'name a bad %s without repeating it',
    (variable) => {
      const read = () => readSettings({}, { [variable]: 'hush-hush' });
      expect(read).toThrow(variable);
      expect(read).not.toThrow('hush');
    },
  );

  it.each([
    ['with a line end', Buffer.from(`${KEY}\r\n`)],
    ['with a byte-order mark', Buffer.from(`\uFEFF${KEY}`)],
    ['in UTF-16', Buffer.from(`\uFEFF${KEY}\r\n`, 'utf16le')],
  ])('read a secret from a file %s', (_kind, content) => {
    const folder = mkdtempSync(path.join(tmpdir(), 'tenantry-settings-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const file = path.join(folder, 'key');
    writeFileSync(file, content);
    expect(readSettings({}, { TENANTRY_MASTER_KEY_FILE: file }).masterKey).toEqual(
      Buffer.alloc(32, 7),
    );
  });
});

// `npx vitest run --project unit libs/settings --update` writes the page again.
it('match docs/settings.md', async () => {
  const plain = (text: string) => text.replaceAll('<', '\\<');
  const rows = Object.entries<Definition>(DEFINITIONS).map(([name, definition]) => {
    const { variableOnly, default: given, otherwise = '', about } = definition;
    const spelling = variableOnly ? variableOf(name) : flagOf(name);
    return `| \`${spelling}\` | ${given ? `\`${given}\`` : plain(otherwise)} | ${plain(about)} |`;
  });
  const page = `# Settings

\`tenantry serve\` takes these flags. Each is also a variable, so \`--data-dir\` is \`TENANTRY_DATA_DIR\`, and a flag beats its variable. A bad value stops the start with a message that names it.

Secrets have no flag. Each of them, and \`TENANTRY_MONGO_URL\`, can instead name a file, as in \`TENANTRY_MASTER_KEY_FILE\`. Durations are written \`250ms\`, \`5s\`, \`10m\`, \`1h\` or \`7d\`, and lists with commas. A public origin may be \`http\` only on loopback.

| Setting | Default | Meaning |
| --- | --- | --- |
${rows.join('\n')}

## Starting and stopping

Once it is ready, the server prints one line with \`listening on <url>\` to standard output. SIGTERM or SIGINT lets requests finish, for up to 8 s, and exits with 0.

## TLS

Without \`--tls-cert\`, the server makes a certificate for \`localhost\`, the loopback addresses and \`--url\`'s host, and writes its authority to \`<data-dir>/ca.pem\`. The authority's key is discarded, so trusting it trusts that one certificate. Both are replaced at a start within 30 days of their expiry, or when \`--url\` names a new host. A running server replaces them only once they are not valid, or after a [wrong clock](monitoring.md#after-a-wrong-clock).

Behind a proxy that ends TLS:

\`\`\`sh
tenantry serve --url https://id.example.com --listen http://0.0.0.0:8080 --trust-proxy 10.0.0.0/8
\`\`\`
`;
  const file = path.join(import.meta.dirname, '../../../docs/settings.md');
  const formatted = await format(page, { ...(await resolveConfig(file)), parser: 'markdown' });
  await expect(formatted).toMatchFileSnapshot(file);
});
