import { randomUUID } from 'node:crypto';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { Kafka, logLevel, Partitioners } from 'kafkajs';
import { onTestFinished } from 'vitest';
import { openKafkaChannel, type KafkaChannelOptions } from '../index.js';
import { eventually } from './channel-probes.js';

export function randomNamespace() {
  return `test-${randomUUID()}`;
}

export async function temporaryFolder(prefix = 'tenantry-transport-') {
  const folder = await mkdtemp(path.join(tmpdir(), prefix));
  onTestFinished(() => rm(folder, { recursive: true, force: true }));
  return folder;
}

export async function openChannel(options: KafkaChannelOptions) {
  const channel = await openKafkaChannel(options);
  onTestFinished(() => channel.close());
  return channel;
}

/** A channel whose topic and group coordinator exist. */
export async function readyChannel(options: KafkaChannelOptions) {
  const channel = await openChannel(options);
  await eventually(() => channel.partitionLag());
  return channel;
}

/** Another client of the same broker, to look and to interfere from outside. */
export async function outsider(brokers: string[]) {
  const kafka = new Kafka({ brokers, logLevel: logLevel.NOTHING, connectionTimeout: 10_000 });
  const admin = kafka.admin();
  const producer = kafka.producer({ createPartitioner: Partitioners.DefaultPartitioner });
  onTestFinished(async () => void (await Promise.all([admin.disconnect(), producer.disconnect()])));
  await Promise.all([admin.connect(), producer.connect()]);
  return { admin, producer };
}
