import { randomBytes } from 'node:crypto';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { afterAll, beforeAll, inject } from 'vitest';
import { systemClock } from '#domain';
import { freePort } from '#services';
import { openMongoStores, openSqliteStores } from '#storage';
import { eventually } from './eventually.js';
import { Api } from './http.js';
import { Program, type Variables } from './process.js';
import { TestTenant } from './tenant.js';

/** The `e2e-cluster` project runs the same suites with a process for each role. */
export const CLUSTERED = process.env.TEST_MODE === 'cluster';

const ROLES = ['directory', 'sync', 'sts', 'login', 'delivery'] as const;
export type Role = (typeof ROLES)[number];

/** Tenantry as its users run it: real processes, reached only over HTTP. */
export class Deployment {
  readonly dataDir = mkdtempSync(path.join(tmpdir(), 'tenantry-test-'));
  readonly operatorToken = randomBytes(24).toString('hex');
  readonly masterKey = randomBytes(32).toString('base64');
  readonly namespace = `t${randomBytes(6).toString('hex')}`;
  /** Where each role is. In the embedded mode they are all the same. */
  readonly urls = {} as Record<Role, string>;
  private readonly started: Program[] = [];
  private current: Program[] = [];

  constructor(private flags: string[] = []) {}

  /** For commands that work on this deployment's stores or call its directory. */
  get variables(): Variables {
    return {
      TENANTRY_DATA_DIR: this.dataDir,
      TENANTRY_URL: this.urls.directory,
      TENANTRY_DIRECTORY_URL: this.urls.directory,
      TENANTRY_STS_URL: this.urls.sts,
      TENANTRY_LOGIN_URL: this.urls.login,
      TENANTRY_MASTER_KEY: this.masterKey,
      TENANTRY_OPERATOR_TOKEN: this.operatorToken,
      TENANTRY_SYNC_DELAY: '0',
      // The tests of `serve` and of the demo leave the cost of a hash, like all else, at its default.
      TENANTRY_HASH_PASSES: '1',
      ...(CLUSTERED && {
        TENANTRY_MONGO_URL: inject('mongoUrl'),
        TENANTRY_KAFKA_BROKERS: String(inject('kafkaBrokers')),
        TENANTRY_KAFKA_PARTITIONS: '2',
        TENANTRY_KAFKA_SESSION_TIMEOUT: '3s',
        TENANTRY_NAMESPACE: this.namespace,
      }),
    };
  }

  /** The operator API. */
  get ops(): Api {
    return new Api(`${this.urls.directory}/ops/v1`, {
      authorization: `Bearer ${this.operatorToken}`,
    });
  }

  /** All that every process has logged. */
  get logs(): string {
    return this.started.map((program) => program.stdout + program.stderr).join('');
  }

  /** Whether it has been started, and all of its processes are still there. */
  get running(): boolean {
    return this.current.length > 0 && this.current.every((program) => program.running);
  }

  /** Starts, or starts again on the same data and ports. */
  async start({ roles = [...ROLES] as Role[], flags = this.flags } = {}): Promise<this> {
    this.flags = flags;
    for (const role of ROLES) {
      const shared = CLUSTERED ? undefined : this.urls.directory;
      this.urls[role] ??= shared ?? `http://localhost:${await freePort()}`;
    }
    const groups = CLUSTERED ? roles.map((role) => [role]) : [roles];
    this.current = groups.map((group) => {
      const own = ['--role', group.join(), '--url', this.urls[group[0]!]];
      return new Program(['serve', ...own, ...flags], this.variables);
    });
    this.started.push(...this.current);
    await Promise.all(this.current.map((program) => program.printed(/listening on/)));
    if (roles.includes('directory') && roles.includes('sync')) {
      for (const role of roles) await eventually(() => new Api(this.urls[role]).get('/readyz'));
    }
    return this;
  }

  /** Returns the exit codes. */
  stop(signal: NodeJS.Signals = 'SIGTERM') {
    return Promise.all(this.current.map((program) => program.stop(signal)));
  }

  async dispose() {
    await Promise.all(this.current.map((program) => program.stop('SIGKILL')));
    rmSync(this.dataDir, { recursive: true, force: true });
  }

  /** The stores themselves, beside the running servers. The caller closes them. */
  openStores() {
    const { dataDir, namespace } = this;
    const options = { withDirectory: true, clock: systemClock };
    return CLUSTERED
      ? openMongoStores({ url: inject('mongoUrl'), namespace, ...options })
      : openSqliteStores({ dataDir, ...options });
  }

  /** Deletes one store's file, or drops its database. */
  async loseStore(store: 'log' | 'keyring' | 'projections' | 'expiring') {
    if (!CLUSTERED) {
      for (const suffix of ['', '-wal', '-shm']) {
        rmSync(path.join(this.dataDir, `${store}.db${suffix}`), { force: true });
      }
      return;
    }
    const { MongoClient } = await import('mongodb');
    const client = await MongoClient.connect(inject('mongoUrl'));
    await client.db(`${this.namespace}_${store}`).dropDatabase();
    await client.close();
  }

  /** Every file in the data directory, or every document in MongoDB, as Latin-1 to search in. */
  async storedBytes(): Promise<string> {
    if (!CLUSTERED) {
      const entries = readdirSync(this.dataDir, { recursive: true, withFileTypes: true });
      const files = entries.filter((entry) => entry.isFile());
      return files
        .map((file) => readFileSync(path.join(file.parentPath, file.name), 'latin1'))
        .join();
    }
    const { MongoClient } = await import('mongodb');
    const client = await MongoClient.connect(inject('mongoUrl'));
    const documents: Buffer[] = [];
    for (const { name } of (await client.db().admin().listDatabases()).databases) {
      if (!name.startsWith(this.namespace)) continue;
      for (const collection of await client.db(name).collections()) {
        documents.push(...((await collection.find({}, { raw: true }).toArray()) as any[]));
      }
    }
    await client.close();
    return Buffer.concat(documents).toString('latin1');
  }

  /** A new tenant, by default with a domain of its own. */
  createTenant(options: { domain?: string; displayName?: string; id?: string } = {}) {
    return TestTenant.create(this, options);
  }
}

export class SmallHeapDeployment extends Deployment {
  override get variables(): Variables {
    return { ...super.variables, NODE_OPTIONS: '--max-old-space-size=512' };
  }
}

/** One deployment for the whole file, with no provisioning delay unless the flags set one. */
export function useDeployment(flags: string[] = [], Kind = Deployment): Deployment {
  const deployment = new Kind(flags);
  beforeAll(async () => void (await deployment.start()));
  afterAll(() => deployment.dispose());
  return deployment;
}
