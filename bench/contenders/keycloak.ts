import { randomUUID } from 'node:crypto';
import { rm, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { cached, freePort, LOOPBACK, runProgram, ServiceProcess } from '#services';
import type { Contender, Workloads } from '../contender.js';
import { Client } from '../load/client.js';
import { secondsFor } from '../load/loops.js';
import { keycloakWorkloads } from './keycloak-scene.js';
import { startPostgres } from './postgres.js';

const KEYCLOAK_VERSION = '26.7.3';
// Some versions of Maven copy nothing outside a project.
const POM = `<project><modelVersion>4.0.0</modelVersion>
  <groupId>tenantry</groupId><artifactId>keycloak-download</artifactId><version>1</version>
</project>`;

function install(): Promise<string> {
  return cached(`keycloak-${KEYCLOAK_VERSION}`, async (folder) => {
    const artifact = `-Dartifact=org.keycloak:keycloak-quarkus-dist:${KEYCLOAK_VERSION}:tar.gz`;
    const archive = `keycloak-quarkus-dist-${KEYCLOAK_VERSION}.tar.gz`;
    await writeFile(path.join(folder, 'pom.xml'), POM);
    await runProgram(
      'mvn',
      ['-B', '-q', 'dependency:copy', artifact, '-DoutputDirectory=.'],
      folder,
    );
    await runProgram('tar', ['-xzf', archive, '--strip-components=1'], folder);
    await rm(path.join(folder, archive));
    await runProgram('bin/kc.sh', ['build', '--db=postgres'], folder);
  });
}

/** In production mode, on PostgreSQL, whose CPU and memory count as its own. */
export class Keycloak implements Contender {
  readonly name = 'Keycloak';
  // The JVM goes on compiling for about this long.
  readonly warmSeconds = 60;
  workloads: Workloads = {};
  private database: ServiceProcess | undefined;
  private server: ServiceProcess | undefined;
  private client: Client | undefined;

  constructor(private readonly folder: string) {}

  async start(): Promise<void> {
    const home = await install();
    const postgres = await startPostgres(this.folder);
    this.database = postgres.server;
    const port = await freePort();
    const url = `http://${LOOPBACK}:${port}`;
    const admin = { username: 'admin', password: randomUUID() };
    this.client = new Client(url);
    this.server = new ServiceProcess({
      name: this.name,
      program: path.join(home, 'bin', 'kc.sh'),
      args: [
        ...['start', '--optimized', '--cache=local'],
        ...[`--db-url=${postgres.url}`, '--db-username=keycloak'],
        ...['--http-enabled=true', `--http-host=${LOOPBACK}`, `--http-port=${port}`],
        `--hostname=${url}`,
      ],
      variables: {
        ...process.env,
        KC_BOOTSTRAP_ADMIN_USERNAME: admin.username,
        KC_BOOTSTRAP_ADMIN_PASSWORD: admin.password,
      },
      logFile: path.join(this.folder, 'keycloak.log'),
      readyText: 'Listening on',
    });
    await this.launch();
    this.workloads = await keycloakWorkloads(this.client, admin);
  }

  async restart(): Promise<number> {
    await this.server?.stop();
    return secondsFor(() => this.launch());
  }

  async stop(): Promise<void> {
    await this.client?.close();
    await this.server?.stop();
    await this.database?.stop();
  }

  private async launch(): Promise<void> {
    await this.server?.start();
    await this.client?.untilAnswered('/realms/master');
  }
}
