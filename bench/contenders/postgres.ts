import { chmodSync, existsSync, mkdirSync, readdirSync } from 'node:fs';
import path from 'node:path';
import { findOnPath, freePort, LOOPBACK, runProgram, ServiceProcess } from '#services';

const DEBIAN_HOME = '/usr/lib/postgresql';

function findProgram(name: string): string {
  const versions = existsSync(DEBIAN_HOME) ? readdirSync(DEBIAN_HOME).reverse() : [];
  const installed = versions.map((version) => path.join(DEBIAN_HOME, version, 'bin', name));
  const program = findOnPath(name) ?? installed.find(existsSync);
  if (!program) throw new Error(`Keycloak needs PostgreSQL, and ${name} was not found.`);
  return program;
}

/** PostgreSQL refuses to run as root. */
function command(name: string, args: readonly string[]): [string, string[]] {
  if (process.getuid?.() !== 0) return [findProgram(name), [...args]];
  const unprivileged = ['--reuid=nobody', '--regid=nogroup', '--clear-groups'];
  return ['setpriv', [...unprivileged, findProgram(name), ...args]];
}

/** With its default settings, so each commit is flushed. */
export async function startPostgres(
  folder: string,
): Promise<{ url: string; server: ServiceProcess }> {
  const home = path.join(folder, 'postgres');
  mkdirSync(home);
  chmodSync(home, 0o777);
  const [data, port] = [path.join(home, 'data'), await freePort()];
  await runProgram(...command('initdb', ['-D', data, '-U', 'keycloak', '-A', 'trust']), home);
  const [program, args] = command('postgres', ['-D', data, '-h', LOOPBACK, `-p${port}`, '-k', '']);
  const server = new ServiceProcess({
    name: 'PostgreSQL',
    program,
    args,
    logFile: `${home}.log`,
    readyText: 'ready to accept connections',
  });
  await server.start();
  return { url: `jdbc:postgresql://${LOOPBACK}:${port}/postgres`, server };
}
