import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, onTestFinished, test } from 'vitest';
import { ChannelClosedError, type EventChannel } from '../index.js';
import { collect, eventually, gate, numbered, totalLag, valuesByKey } from './channel-probes.js';

/** What every channel must do. `openChannel` gives a new, empty one that is ready for use. */
export function describeChannelContract(name: string, openChannel: () => Promise<EventChannel>) {
  async function open() {
    const channel = await openChannel();
    onTestFinished(() => channel.close());
    return channel;
  }

  describe(`${name} keeps the channel contract`, () => {
    test('a first subscriber gets what was published before it, as it was written', async () => {
      const channel = await open();
      const sent = [
        { key: 'contoso', value: '{"name":"Zoë 山田 🙂"}' },
        { key: 'ключ', value: 'not JSON\n\0' },
        { key: '', value: '' },
      ];
      await channel.publish([]);
      await channel.publish(sent);
      const { received } = collect(channel);
      await eventually(() => expect(valuesByKey(received)).toEqual(valuesByKey(sent)));
    });

    test('overlapping publishes keep each key in order, on one partition', async () => {
      const channel = await open();
      const { received } = collect(channel);
      const sent = numbered(2_000, 17);
      const calls = Array.from({ length: 40 }, (_, i) => sent.slice(i * 50, (i + 1) * 50));
      await Promise.all(calls.map((messages) => channel.publish(messages)));
      await eventually(() => expect(received).toHaveLength(sent.length));

      expect(valuesByKey(received)).toEqual(valuesByKey(sent));
      expect(new Set(received.map((m) => `${m.key} ${m.partition}`)).size).toBe(17);
      const lastOffsets = new Map<number, number>();
      for (const { partition, offset } of received) {
        expect(Number(offset)).toBe((lastOffsets.get(partition) ?? -1) + 1);
        lastOffsets.set(partition, Number(offset));
      }
    });

    test('one publish may hold many megabytes for one key', async () => {
      const channel = await open();
      const sent = numbered(600, 1).map((m) => ({ ...m, value: m.value.padEnd(10_000, 'é') }));
      sent.push({ key: 'tenant-0', value: 'x'.repeat(2_000_000) });
      await channel.publish(sent);
      const { received } = collect(channel);
      await eventually(() => expect(received.length).toBe(sent.length));
      expect(received.findIndex(({ value }, i) => value !== sent[i]?.value)).toBe(-1);
    });

    test('a batch comes again, whatever the handler throws', async () => {
      const channel = await open();
      const faults = [new TypeError('bug'), new SyntaxError('bug'), 'text', undefined];
      const sent = numbered(3, 1);
      await channel.publish(sent);
      const batches: string[][] = [];
      channel.subscribe((batch) => {
        batches.push(batch.map(({ value }) => value));
        if (batches.length === 1) throw new RangeError('thrown, not rejected');
        return faults.length > 0 ? Promise.reject(faults.shift()) : Promise.resolve();
      });
      await eventually(async () => expect(await totalLag(channel)).toBe(0));
      expect(batches).toEqual(Array(6).fill(['0', '1', '2']));
    });

    test('lag counts a message until its handler resolves', async () => {
      const channel = await open();
      expect(await totalLag(channel)).toBe(0);
      await channel.publish(numbered(5, 1));
      const handler = gate();
      channel.subscribe(handler.wait);
      await handler.reached;
      expect(await totalLag(channel)).toBe(5);
      handler.open();
      await eventually(async () => expect(await totalLag(channel)).toBe(0));
    });

    test('a subscription runs one handler at a time', async () => {
      const channel = await open();
      await channel.publish(numbered(1_200, 12));
      let [running, most, count] = [0, 0, 0];
      channel.subscribe(async (batch) => {
        most = Math.max(most, ++running);
        await sleep(10);
        running--;
        count += batch.length;
      });
      await eventually(() => expect(count).toBe(1_200));
      expect(most).toBe(1);
    });

    test('closing waits for the handler, and the next subscriber goes on from there', async () => {
      const channel = await open();
      const sent = numbered(4, 1);
      await channel.publish(sent.slice(0, 2));
      const handler = gate();
      const first = channel.subscribe(handler.wait);
      await handler.reached;
      const closed = first.close();
      expect(await Promise.race([closed, sleep(100, 'waiting')])).toBe('waiting');
      handler.open();
      await closed;

      await channel.publish(sent.slice(2));
      const { received } = collect(channel);
      await eventually(() => expect(received.map(({ value }) => value)).toEqual(['2', '3']));
    });

    test('a batch that one subscriber never took goes to the next', async () => {
      const channel = await open();
      const sent = numbered(3, 1);
      await channel.publish(sent);
      let attempts = 0;
      const failing = channel.subscribe(async () => {
        throw new Error(`attempt ${++attempts}`);
      });
      await eventually(() => expect(attempts).toBeGreaterThan(0));
      const { received } = collect(channel);
      await failing.close();
      await eventually(() => expect(received).toMatchObject(sent));
    });

    test('a closed channel refuses work, and may be closed again', async () => {
      const channel = await open();
      const { subscription } = collect(channel);
      await channel.close();
      await subscription.close();
      await expect(channel.publish(numbered(1, 1))).rejects.toThrow(ChannelClosedError);
      await expect(channel.partitionLag()).rejects.toThrow(ChannelClosedError);
      expect(() => collect(channel)).toThrow(ChannelClosedError);
    });
  });
}
