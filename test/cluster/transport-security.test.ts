import { execFileSync } from 'node:child_process';
import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { inspect } from 'node:util';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { freePort, startKafka, type KafkaService } from '#services';
import type { KafkaChannelOptions } from '#transport';
import {
  collect,
  eventually,
  numbered,
  recordingLogger,
} from '../../libs/transport/src/testing/channel-probes.js';
import {
  openChannel,
  randomNamespace,
  readyChannel,
} from '../../libs/transport/src/testing/kafka-fixtures.js';

const sasl = { mechanism: 'plain', username: 'sync', password: 'fictional-password' } as const;

let folder: string;
let kafka: KafkaService | undefined;
let cert: string;
let key: string;
let mutualTls: string[];
let saslOverTls: string[];

beforeAll(async () => {
  folder = await mkdtemp(path.join(tmpdir(), 'tenantry-transport-'));
  // One self-signed certificate stands for the authority, the broker and the client.
  const request =
    'req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=kafka.test ' +
    '-addext subjectAltName=IP:127.0.0.1 -keyout key.pem -out cert.pem';
  execFileSync('openssl', request.split(' '), { cwd: folder, stdio: 'pipe' });
  cert = await readFile(path.join(folder, 'cert.pem'), 'utf8');
  key = await readFile(path.join(folder, 'key.pem'), 'utf8');

  mutualTls = [`127.0.0.1:${await freePort()}`];
  saslOverTls = [`127.0.0.1:${await freePort()}`];
  kafka = await startKafka({
    dataDir: folder,
    properties: {
      listeners: `SSL://${mutualTls},SASL_SSL://${saslOverTls}`,
      'ssl.keystore.type': 'PEM',
      'ssl.keystore.key': key,
      'ssl.keystore.certificate.chain': cert,
      'ssl.truststore.type': 'PEM',
      'ssl.truststore.certificates': cert,
      'listener.name.ssl.ssl.client.auth': 'required',
      'sasl.enabled.mechanisms': 'PLAIN',
      'listener.name.sasl_ssl.plain.sasl.jaas.config': `org.apache.kafka.common.security.plain.PlainLoginModule required user_${sasl.username}="${sasl.password}";`,
    },
  });
});

afterAll(async () => {
  await kafka?.kill();
  await rm(folder, { recursive: true, force: true });
});

type Access = Omit<KafkaChannelOptions, 'namespace'>;

test.each<[string, () => Access]>([
  ['a client certificate', () => ({ brokers: mutualTls, tls: { ca: cert, cert, key } })],
  ['SASL over TLS', () => ({ brokers: saslOverTls, tls: { ca: cert }, sasl })],
])('messages travel with %s', async (_, access) => {
  const channel = await readyChannel({ ...access(), namespace: randomNamespace() });
  const { received } = collect(channel);
  await channel.publish(numbered(3, 1));
  await eventually(() => expect(received).toMatchObject(numbered(3, 1)));
});

test.each<[string, () => Access, RegExp]>([
  ['an untrusted broker', () => ({ brokers: saslOverTls, tls: true, sasl }), /self.signed/],
  ['no client certificate', () => ({ brokers: mutualTls, tls: { ca: cert } }), /certificate/],
  [
    'a wrong password',
    () => ({
      brokers: saslOverTls,
      tls: { ca: cert },
      sasl: { ...sasl, password: 'fictional-but-wrong' },
    }),
    /authentication failed/i,
  ],
])('%s is reported by its cause, and no password is logged', async (_, access, cause) => {
  const logger = recordingLogger();
  const channel = await openChannel({ ...access(), namespace: randomNamespace(), logger });
  collect(channel);
  await expect(channel.publish(numbered(1, 1))).rejects.toThrow(cause);
  await eventually(() => expect(logger.faults()[0]?.fields.err.message).toMatch(cause));
  expect(inspect(logger.lines, { depth: null })).not.toContain('fictional-');
});
