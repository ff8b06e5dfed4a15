import { expect } from 'vitest';
import type { DirectoryEvent } from '#domain';
import { ROLE_NAMES, type RoleName } from '#settings';
import type { Stores } from '#storage';
import type { TestTenant } from '../../support/tenant.js';
import { recovers, type ClusterDeployment } from '../cluster-deployment.js';
import type { Dice } from './dice.js';
import type { Writers } from './writers.js';

export interface Stage {
  deployment: ClusterDeployment;
  stores: Stores;
  tenants: TestTenant[];
  writers: Writers;
  dice: Dice;
}

/** Breaks something while the writers write, and mends it. */
type Fault = (stage: Stage) => Promise<void>;

async function whileFrozen(processes: { pid?: number }[], work: () => Promise<void>) {
  for (const { pid } of processes) process.kill(pid!, 'SIGSTOP');
  try {
    await work();
  } finally {
    for (const { pid } of processes) process.kill(pid!, 'SIGCONT');
  }
}

/** Sends each event twice, in any order. With no `publishedtime`, none passes for the relay's. */
async function sendJumbled({ deployment, dice }: Stage, events: DirectoryEvent[]) {
  const jumbled = dice.shuffle([...events, ...events]);
  const messages = jumbled.map((event) => ({ key: event.tenant, value: JSON.stringify(event) }));
  // In several parts, so that a worker's batch has gaps.
  for (let start = 0; start < messages.length; start += 20) {
    await recovers(() => deployment.produce(messages.slice(start, start + 20)));
  }
}

/** Sends again some of what each log has had lately. */
export async function duplicate(stage: Stage) {
  for (const { id } of stage.tenants) {
    const range = { descending: true, limit: 40 };
    const recent = await recovers(() => stage.stores.directory!.events(id, range));
    await sendJumbled(stage, stage.dice.shuffle(recent).slice(0, 10));
  }
}

function kill(role: RoleName): Fault {
  return async ({ deployment, writers, dice }) => {
    const victim = dice.pick(deployment.cluster.of(role));
    await victim.kill();
    await writers.progress();
    await victim.start();
  };
}

const restartKafka: Fault = async ({ deployment: { cluster }, writers }) => {
  await cluster.kafka!.kill();
  await writers.progress();
  await cluster.kafka!.restart();
};

const killPrimary: Fault = async ({ deployment: { cluster }, writers }) => {
  const primary = await cluster.mongo!.primary();
  await cluster.mongo!.kill(primary);
  await writers.progress();
  await cluster.mongo!.restart(primary);
};

const freezeWorker: Fault = async ({ deployment, writers, dice }) => {
  await deployment.untilWorkers(2);
  await whileFrozen([dice.pick(deployment.cluster.of('sync'))], async () => {
    await deployment.untilWorkers(1);
    await writers.progress();
  });
};

/** Holds the relays back, so that the workers first meet a stretch of each log out of order. */
const reorder: Fault = async (stage) => {
  const { deployment, stores, tenants, writers } = stage;
  const { cluster } = deployment;
  await cluster.kafka!.kill();
  await writers.progress();
  await whileFrozen(cluster.of('directory'), async () => {
    await cluster.kafka!.restart();
    for (const { id } of tenants) {
      const { published } = (await recovers(() => stores.directory!.head(id)))!;
      const range = { after: published, limit: 500 };
      const unpublished = await recovers(() => stores.directory!.events(id, range));
      await sendJumbled(stage, unpublished);
      await recovers(async () => {
        const { received } = (await stores.sync.checkpoint(id))!;
        expect(received).toBeGreaterThanOrEqual(unpublished.at(-1)!.position);
      });
    }
  });
};

export const FAULTS: Record<string, Fault> = {
  ...Object.fromEntries(ROLE_NAMES.map((role) => [`kill ${role}`, kill(role)])),
  'restart Kafka': restartKafka,
  'restart all of MongoDB': ({ deployment }) => deployment.cluster.mongo!.restart(),
  'kill the primary': killPrimary,
  'step down the primary': ({ deployment }) => deployment.cluster.mongo!.stepDown(),
  'freeze a worker past its session time-out': freezeWorker,
  'reorder messages': reorder,
};
