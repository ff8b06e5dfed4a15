import { onTestFinished, vi } from 'vitest';
import type { ChannelMessage, EventChannel, ReceivedMessage } from '../index.js';

export function eventually<T>(check: () => T | Promise<T>) {
  return vi.waitFor(check, { timeout: 50_000, interval: 25 });
}

/** Messages with the values 0, 1, 2 and so on, dealt out among the keys. */
export function numbered(count: number, keys: number): ChannelMessage[] {
  return Array.from({ length: count }, (_, i) => ({ key: `tenant-${i % keys}`, value: `${i}` }));
}

export function valuesByKey(messages: readonly ChannelMessage[]) {
  const values: Record<string, string[]> = {};
  for (const { key, value } of messages) (values[key] ??= []).push(value);
  return values;
}

export function collect(channel: EventChannel) {
  const received: ReceivedMessage[] = [];
  const subscription = channel.subscribe(async (batch) => void received.push(...batch));
  return { received, subscription };
}

export async function totalLag(channel: EventChannel) {
  return (await channel.partitionLag()).reduce((sum, { lag }) => sum + lag, 0);
}

/** A handler that waits until the test lets it through. */
export function gate() {
  let open!: () => void;
  let reach!: () => void;
  const opened = new Promise<void>((resolve) => (open = resolve));
  const reached = new Promise<void>((resolve) => (reach = resolve));
  onTestFinished(() => open());
  const wait = () => {
    reach();
    return opened;
  };
  return { wait, reached, open };
}

export function recordingLogger() {
  const lines: { level: string; fields: any; message: string }[] = [];
  const at = (level: string) => (fields: object, message: string) =>
    void lines.push({ level, fields, message });
  return {
    debug: at('debug'),
    warn: at('warn'),
    error: at('error'),
    lines,
    faults: () => lines.filter(({ level }) => level !== 'debug'),
  };
}
