import { X509Certificate } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, afterEach, beforeEach, expect, it, vi } from 'vitest';
import { writeMetadata } from '#federation';
import { createSigningCertificate } from '#secrets';
import { DEFINITIONS, flagOf } from '#settings';
import { withCmdletsRespelt } from '../cmdlets/arguments.js';
import { createProgram } from '../program.js';
import { everyCommand, examplesOf, helpOf, shellWords } from '../testing/walk.js';

const folder = mkdtempSync(path.join(tmpdir(), 'tenantry-flags-'));
const inFolder = (name: string) => path.join(folder, name);

/** All that the command has shown: its requests, its output and its error. */
let seen = '';
const server = createServer((request, response) => {
  seen += `${request.headers.host}${request.url} ${request.headers['tenantry-tenant']}\n`;
  request.on('data', (chunk) => (seen += chunk));
  request.on('end', () => response.writeHead(403).end('{"error":{"message":"No."}}'));
}).listen(0, '127.0.0.1');
await once(server, 'listening');
const host = `127.0.0.1:${(server.address() as AddressInfo).port}`;

const { certificate, privateKey } = await createSigningCertificate('a.example', Date.now(), 30);
const key = { certificate: new X509Certificate(certificate), privateKey };
const FILES: Record<string, string> = {
  'directory.yaml': 'tenants:\n  - domain: corp.example\n',
  'people.csv': 'E-mail\nada@corp.example\n',
  'export.ldif':
    'dn: cn=g\nobjectClass: groupOfNames\ncn: g\nentryUUID: 11111111-2222-4333-8444-555555555555\n',
  'FederationMetadata.xml': await writeMetadata(
    {
      id: 'a',
      entityId: 'urn:a.example',
      passiveEndpoint: 'https://a.example/',
      signingCertificates: [key.certificate],
    },
    key,
  ),
};
for (const [name, content] of Object.entries(FILES)) writeFileSync(inFolder(name), content);

beforeEach(() => {
  for (const name of Object.keys(process.env)) {
    if (name.startsWith('TENANTRY_')) vi.stubEnv(name, undefined);
  }
  vi.stubEnv('TENANTRY_URL', `http://${host}`);
  vi.stubEnv('TENANTRY_DATA_DIR', inFolder('absent'));
  vi.stubEnv('TENANTRY_TENANT', 'corp.example');
  vi.stubEnv('TENANTRY_OPERATOR_TOKEN', 'a-fictional-operator-token');
  vi.stubEnv('TENANTRY_CLIENT_SECRET', 'a-fictional-secret');
  for (const stream of [process.stdout, process.stderr]) {
    vi.spyOn(stream, 'write').mockImplementation((text) => Boolean((seen += String(text))));
  }
});
afterEach(() => void vi.restoreAllMocks());
afterAll(() => {
  server.close().closeAllConnections();
  rmSync(folder, { recursive: true });
});

/** These would go on running, so only their flags are checked. */
const SERVERS = ['serve', 'demo', 'cluster'];

async function run(line: string) {
  seen = '';
  const program = createProgram();
  for (const each of program.commands) if (SERVERS.includes(each.name())) each.action(() => {});
  const words = shellWords(line).map((word) => (word in FILES ? inFolder(word) : word));
  await program
    .parseAsync(withCmdletsRespelt(program, words), { from: 'user' })
    .catch((error: Error) => (seen += `${error.name}: ${error.message}`));
  return seen;
}

/** For each global flag that takes a value: a use of it, and what shows that it was obeyed. */
const USES: Record<string, [flags: string, sign: RegExp]> = {
  '--data-dir': [`--data-dir ${inFolder('typed')} --url http://localhost:0`, /typed/],
  '--url': [`--url https://${host}`, /does not speak TLS/],
  '--tenant': ['--tenant typed.example', /typed\.example/],
  '--ca': [`--ca ${inFolder('typed.pem')} --url https://${host}`, /typed\.pem/],
  '--client-id': ['--client-id typed', /client_id=typed|needs the operator token/],
  '--sts-url': [`--sts-url https://${host} --client-id x`, /does not speak TLS|needs the operator/],
};
const STORE_COMMANDS = ['backup', 'restore', 'replace-master-key', 'compact'];

/** These obey --tenant only where there is data, so test/e2e/backup/one-tenant.test.ts shows that. */
const BACKUP_COMMANDS = ['backup', 'restore'];
const header = { format: 'tenantry-backup', version: 1, keys: [{}] };
writeFileSync(inFolder('whole.backup'), gzipSync(`${JSON.stringify({ header })}\n`));

const COMMANDS = everyCommand(createProgram()).filter(([, each]) => each.commands.length === 0);

it('has a use for every global flag', () => {
  const flags = createProgram().options.map(({ long }) => long);
  expect(flags).toEqual(['--version', ...Object.keys(USES), '--json']);
});

it.each(COMMANDS)('`%s` obeys, refuses or warns of each global flag', async (name, command) => {
  const example = examplesOf(command)[0]!
    .replace(/ --(tenant \S+|all)/, '')
    .replace(/ > .*/, '')
    .replace('restore tenantry.backup', `restore ${inFolder('whole.backup')}`);
  const help = helpOf(command);
  for (const [flag, [flags, sign]] of Object.entries(USES)) {
    const isOffered = new RegExp(`^  ${flag} `, 'm').test(help);
    if (!isOffered && !(name === 'cluster' && flag === '--data-dir')) {
      const shown = await run(`${example} ${flags.split(' ', 2).join(' ')}`);
      expect(shown).toMatch(new RegExp(`${flag} (cannot be used here|has no effect)`));
    } else if (SERVERS.includes(name)) {
      expect(Object.keys(DEFINITIONS).map(flagOf)).toContain(flag);
    } else if (flag !== '--tenant' || !BACKUP_COMMANDS.includes(name)) {
      const own = STORE_COMMANDS.includes(name) ? flags.split(' ', 2).join(' ') : flags;
      expect(await run(`${example} ${own}`), flag).toMatch(sign);
    }
  }
});

it.each([
  ['compact --tenant a.example', 'UsageError: --tenant cannot be used here'],
  ['backup f --url https://a.example', 'UsageError: --url cannot be used here'],
  ['key promote --tenant a.example', 'UsageError: --tenant cannot be used here'],
  ['restore f --replace --namespace staging', 'UsageError: --namespace needs --mongo-url'],
  ['sync pause --all --tenant a.example', 'UsageError: Give --all or --tenant'],
  ['user set u --job-title A --set jobTitle=B', 'UsageError: Give --job-title or --set jobTitle'],
  ['Get-MsolServicePrincipal -TenantId a --tenant b', 'UsageError: Give -TenantId or --tenant'],
  ['Get-MsolServicePrincipal -ObjectId a -SearchString b', 'cannot be used with'],
  ['key list --tenant a.example', 'warning: --tenant has no effect'],
  ['serve --json', 'warning: --json has no effect'],
  ['user list --sts-url https://a.example', 'warning: --sts-url has no effect'],
  ['sync flush --no-wait --timeout 1s', 'warning: --timeout has no effect'],
  ['user list --tenant a.example --tenant b.example', 'warning: --tenant takes one value'],
])('`%s` says: %s', async (line, words) => {
  expect(await run(line)).toContain(words);
});

it('says nothing of a repeatable flag, or of the variables that a command has no use for', async () => {
  expect(await run('sp create A --reply-url a --reply-url b')).not.toContain('warning');
  vi.stubEnv('TENANTRY_URL', 'http://not-an-origin.example/path');
  expect(await run('backup f')).toMatch(/^SettingsError: There are no stores/);
});

it('does not let a variable overrule --data-dir', async () => {
  const local = { url: 'http://localhost:1', pid: process.pid };
  writeFileSync(inFolder('server.json'), JSON.stringify(local));
  expect(await run(`user delete u --data-dir ${folder}`)).toMatch(
    /^UsageError: .*Choose with --url/,
  );

  writeFileSync(inFolder('log.db'), '');
  vi.stubEnv('TENANTRY_MONGO_URL', `mongodb://${host}`);
  vi.stubEnv('TENANTRY_MASTER_KEY', Buffer.alloc(32).toString('base64'));
  expect(await run(`restore f --replace --data-dir ${folder}`)).toMatch(/^UsageError: .*MONGO_URL/);
});
