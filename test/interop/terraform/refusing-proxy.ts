import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { onTestFinished } from 'vitest';
import { LOOPBACK } from '#services';

/** Go uses no proxy for loopback, so this one sees, and refuses, just the calls to anywhere else. */
export async function refusingProxy() {
  const [proxy, refused] = [createServer(), [] as string[]];
  for (const event of ['request', 'connect']) {
    proxy.on(event, ({ url, socket }) => {
      refused.push(url);
      socket.destroy();
    });
  }
  await once(proxy.listen(0, LOOPBACK), 'listening');
  onTestFinished(() => void proxy.close());
  return { url: `http://${LOOPBACK}:${(proxy.address() as AddressInfo).port}`, refused };
}
