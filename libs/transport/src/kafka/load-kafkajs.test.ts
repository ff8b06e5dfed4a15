import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { loadKafkaJs } from './load-kafkajs.js';

test('with its timers changed, kafkajs still gives up on a request that gets no answer', async () => {
  const silent = createServer((socket) => socket.resume()).listen(0, '127.0.0.1');
  onTestFinished(() => void silent.close());
  await once(silent, 'listening');
  const { Kafka, logLevel } = await loadKafkaJs();
  const admin = new Kafka({
    brokers: [`127.0.0.1:${(silent.address() as AddressInfo).port}`],
    connectionTimeout: 2_000,
    requestTimeout: 100,
    retry: { retries: 0 },
    logLevel: logLevel.NOTHING,
  }).admin();
  onTestFinished(() => admin.disconnect());
  await expect(admin.connect()).rejects.toThrow(/timed out/);
});
