import { mailSender, smtpServer } from './mail-values.js';
import * as read from './values.js';

export interface Definition<Value = unknown> {
  readonly read: read.Reader<Value>;
  readonly about: string;
  readonly default?: string;
  /** How the help describes a default that is worked out at start. */
  readonly otherwise?: string;
  /** The setting has no flag, because every user of the machine can see a command line. */
  readonly variableOnly?: true;
  /** It may hold a secret: errors don't repeat it, and `<VARIABLE>_FILE` may name a file. */
  readonly secret?: true;
  /** Its flag needs no value. */
  readonly switch?: true;
}

const secret = { variableOnly: true, secret: true } as const;

/** Every setting. Flags, variables, `--help` and docs/settings.md all come from this table. */
export const DEFINITIONS = {
  url: {
    read: read.publicOrigin,
    default: 'https://localhost:8443',
    about: 'Public origin, from which all links and issuers come. Port 0 picks a free one.',
  },
  listen: {
    read: read.address,
    otherwise: "loopback, with --url's scheme and port",
    about: 'Where to listen, such as http://0.0.0.0:8080 behind a proxy.',
  },
  trustProxy: {
    read: read.listOf(read.proxyAddress),
    about: 'Addresses or CIDR ranges whose X-Forwarded-For is believed.',
  },
  tlsCert: { read: read.text, otherwise: 'generated', about: 'PEM file of the certificate chain.' },
  tlsKey: { read: read.text, otherwise: 'generated', about: 'PEM file of its private key.' },
  dataDir: {
    read: read.text,
    default: '.tenantry',
    about: 'Embedded stores and generated secrets, readable by their owner only.',
  },
  syncDelay: {
    read: read.syncDelay,
    default: '2s-8s',
    about: 'Provisioning delay: 0, a duration, a range, or realistic.',
  },
  maxStaleness: {
    read: read.duration(),
    default: '1h',
    about: 'Stop issuing when SYNC has not been known current for this long. 0 turns it off.',
  },
  sweepInterval: {
    read: read.duration('50ms'),
    default: '5s',
    about: 'How often SYNC compares itself with the log, at most a quarter of --max-staleness.',
  },
  role: {
    read: read.listOf(read.oneOf(read.ROLE_NAMES)),
    default: read.ROLE_NAMES.join(','),
    about: 'The roles that this process runs.',
  },
  directoryUrl: { read: read.publicOrigin, otherwise: '--url', about: "The directory's origin." },
  directoryInternalUrl: {
    read: read.address,
    otherwise: '--directory-url',
    about: 'Where login reaches the directory, on a private network behind the proxy.',
  },
  stsUrl: { read: read.publicOrigin, otherwise: '--url', about: "The STS's origin." },
  stsInternalUrl: {
    read: read.address,
    otherwise: '--sts-url',
    about: 'Where the directory reaches the STS, on a private network behind the proxy.',
  },
  loginUrl: { read: read.publicOrigin, otherwise: '--url', about: "Login's origin." },
  mongoUrl: { read: read.mongoUrl, secret: true, about: 'Cluster mode: a MongoDB replica set.' },
  kafkaBrokers: {
    read: read.listOf(read.hostAndPort),
    about: 'Cluster mode: Kafka brokers. Only the directory and SYNC need them.',
  },
  namespace: {
    read: read.namespace,
    default: 'tenantry',
    about: 'Prefix of the databases, the consumer group and the topic.',
  },
  kafkaTls: { read: read.onOrOff, switch: true, default: 'false', about: 'Reach Kafka over TLS.' },
  kafkaCa: { read: read.text, about: "PEM file of Kafka's authority. Turns TLS on." },
  kafkaCert: { read: read.text, about: 'PEM file of a client certificate for Kafka.' },
  kafkaKey: { read: read.text, about: 'PEM file of its private key.' },
  kafkaSaslMechanism: {
    read: read.oneOf(['plain', 'scram-sha-256', 'scram-sha-512']),
    about: 'plain, scram-sha-256 or scram-sha-512.',
  },
  kafkaSaslUsername: { read: read.text, about: 'The SASL user.' },
  kafkaSaslPassword: { read: read.text, ...secret, about: "The SASL user's password." },
  kafkaPartitions: {
    read: read.integer(1, 1000),
    default: '12',
    about: 'Partitions of the topic, when Tenantry creates it.',
  },
  kafkaReplicas: {
    read: read.integer(1, 9),
    about:
      'Copies of the topic, when Tenantry creates it. Unset: one for each live broker, up to 3.',
  },
  kafkaRetention: {
    read: read.duration('1m'),
    default: '7d',
    about: 'How long Kafka keeps events, when Tenantry creates the topic.',
  },
  kafkaSessionTimeout: {
    read: read.duration('1s'),
    default: '10s',
    about: 'How long a silent worker keeps its partitions. Most brokers refuse under 6s.',
  },
  writeRate: {
    read: read.integer(0, 1_000_000),
    default: '1000',
    about: 'Writes a second for each tenant, in each directory process. 0 for no limit.',
  },
  nameQuota: {
    read: read.integer(10, 10_000_000),
    default: '20000',
    about: 'Domains, appIds and realms that each tenant may claim.',
  },
  maxRequests: {
    read: read.integer(1, 1_000_000),
    default: '2048',
    about: 'Requests in progress at once. Any more are answered with 503.',
  },
  maxConnections: {
    read: read.integer(1, 1_000_000),
    default: '16384',
    about: 'Open connections. Past that, the address that has the most loses one.',
  },
  hashMemory: {
    read: read.integer(7168, 1_048_576),
    default: '7168',
    about: 'Argon2id memory for new passwords, in KiB.',
  },
  hashPasses: { read: read.integer(1, 100), default: '5', about: 'Argon2id passes.' },
  sessionLifetime: {
    read: read.duration('1s'),
    default: '8h',
    about: 'How long a browser stays signed in.',
  },
  lockoutThreshold: {
    read: read.integer(1, 1000),
    default: '5',
    about: 'Wrong passwords in a row that lock a user name.',
  },
  lockoutDuration: {
    read: read.duration('1s'),
    default: '1m',
    about: 'The first lockout. Each later one is longer.',
  },
  addressFailureLimit: {
    read: read.integer(0, 1_000_000),
    default: '100',
    about: 'Wrong passwords that one address may try on a tenant in 10 minutes. 0 for no limit.',
  },
  signInRetention: {
    read: read.duration(),
    default: '7d',
    about: 'How long recent sign-ins are kept. 0 keeps none.',
  },
  keyLifetime: {
    read: read.duration('30d'),
    default: '365d',
    about: 'How long the certificate of a new signing key lasts.',
  },
  dnsServers: {
    read: read.listOf(read.dnsServer),
    otherwise: "the system's",
    about: 'Name servers for verifying domains.',
  },
  allowOutbound: {
    read: read.listOf(read.hostOrRange),
    about: "Host names or CIDR ranges that a tenant's URL may reach though private or plain http.",
  },
  smtpUrl: {
    read: smtpServer,
    ...secret,
    about: 'The mail server for reset links and notices: smtp://user:password@host or smtps://.',
  },
  mailFrom: { read: mailSender, about: 'The sender of that mail: an address, or Name <address>.' },
  testMode: {
    read: read.onOrOff,
    switch: true,
    default: 'false',
    about: "For tests only: lets the operator get any user's token, and move the clock.",
  },
  logLevel: {
    read: read.oneOf(['debug', 'info', 'warn', 'error', 'silent']),
    default: 'info',
    about: 'debug, info, warn, error or silent.',
  },
  logFormat: {
    read: read.oneOf(['json', 'pretty']),
    otherwise: 'pretty on a terminal, else json',
    about: 'json or pretty.',
  },
  masterKey: {
    read: read.masterKey,
    ...secret,
    otherwise: '<data-dir>/master.key',
    about: '32 bytes in base64. Required in cluster mode.',
  },
  operatorToken: {
    read: read.bearerToken,
    ...secret,
    otherwise: '<data-dir>/operator.token',
    about: 'Opens the operator API and every tenant. Required in cluster mode.',
  },
  metricsToken: { read: read.bearerToken, ...secret, about: 'Opens /metrics and nothing else.' },
} as const satisfies Record<string, Definition>;

export type SettingName = keyof typeof DEFINITIONS;

export function flagOf(name: string): string {
  return `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

export function variableOf(name: string): string {
  return `TENANTRY_${name.replace(/[A-Z]/g, '_$&').toUpperCase()}`;
}
