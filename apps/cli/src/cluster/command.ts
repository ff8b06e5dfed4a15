import { Option, type Command } from 'commander';
import { settingOptions } from '#settings';
import { wholeNumber } from '../invocation/flags.js';
import { withExamples } from '../invocation/help.js';
import { SCOPES, withScope, type Scope } from '../invocation/scopes.js';
import type { ClusterFlags } from './run-cluster.js';

const ABOUT = `
It needs Java 17 or later. On first use it downloads Kafka with Maven, and MongoDB
with micromamba unless a mongod is on the PATH. Data is kept in --data-dir, which
here defaults to .tenantry-cluster. TENANTRY_ variables reach every role.`;

const SCOPE: Scope = {
  because: 'runs a cluster on localhost, at --port',
  refused: ['url'],
  needless: [...SCOPES.server.needless, 'stsUrl'],
};

export function addCluster(program: Command): void {
  const command = program
    .command('cluster')
    .description('Run MongoDB, Kafka, each role and a proxy on loopback, for development')
    .addOption(
      wholeNumber('--port <port>', "the proxy's port; 0 picks a free one", 0, 65_535).default(8080),
    )
    .addOption(wholeNumber('--replicas <count>', 'processes for each role', 1, 16).default(1))
    .addOption(
      new Option('--mongo-members <count>', 'size of the replica set')
        .choices(['1', '3'])
        .default('1'),
    )
    .configureHelp({ showGlobalOptions: false })
    .addHelpText('after', ABOUT)
    .action(async (flags: ClusterFlags) => (await import('./run-cluster.js')).runCluster(flags));
  for (const option of settingOptions(['syncDelay'])) command.addOption(option);
  withScope(command, SCOPE);
  withExamples(command, 'cluster', 'cluster --replicas 2 --mongo-members 3 --sync-delay 0');
}
