import { expect, inject, test } from 'vitest';
import { freePort } from '#services';
import { startProgram } from '../../libs/transport/src/testing/child-program.js';
import { randomNamespace, readyChannel } from '../../libs/transport/src/testing/kafka-fixtures.js';

test('an idle subscriber uses under 2% of a core, and closing lets its process end', async ({
  annotate,
}) => {
  const options = { brokers: inject('kafkaBrokers'), namespace: randomNamespace() };
  await readyChannel(options);
  const program = startProgram(`
    import { setTimeout as sleep } from 'node:timers/promises';
    import { openKafkaChannel } from '#transport';

    const channel = await openKafkaChannel(${JSON.stringify(options)});
    await channel.publish([{ key: 'tenant-0', value: 'hello' }]);
    await new Promise((received) => channel.subscribe(async () => received()));
    await channel.partitionLag();
    await sleep(3_000);

    const [cpu, start] = [process.cpuUsage(), performance.now()];
    await sleep(15_000);
    const { user, system } = process.cpuUsage(cpu);
    console.log((user + system) / 1_000 / (performance.now() - start));
    await channel.close();
  `);
  const share = await program.read();
  await annotate(`${(share * 100).toFixed(2)}% of a core`);
  expect(share).toBeLessThan(0.02);
  expect(await program.exitCode).toBe(0);
});

test('with no broker, a process starts, is told of the fault, and ends cleanly', async () => {
  const options = { brokers: [`127.0.0.1:${await freePort()}`], namespace: 'absent' };
  const program = startProgram(`
    import { openKafkaChannel } from '#transport';

    const channel = await openKafkaChannel(${JSON.stringify(options)});
    channel.subscribe(async () => {});
    console.log(JSON.stringify(await channel.publish([{ key: 'k', value: 'v' }]).catch(String)));
    await channel.close();
  `);
  expect(await program.read()).toMatch(/ECONNREFUSED/);
  expect(await program.exitCode).toBe(0);
});

test('kafkajs is loaded only by opening a Kafka channel', async () => {
  const options = { brokers: inject('kafkaBrokers'), namespace: randomNamespace() };
  const program = startProgram(`
    import { createRequire } from 'node:module';
    import { openKafkaChannel } from '#transport';

    const { cache } = createRequire(process.cwd() + '/');
    const isLoaded = () => Object.keys(cache).some((file) => file.includes('/kafkajs/'));
    const before = isLoaded();
    await openKafkaChannel(${JSON.stringify(options)});
    console.log(JSON.stringify([before, isLoaded()]));
  `);
  expect(await program.read()).toEqual([false, true]);
});
