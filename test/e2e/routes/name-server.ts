import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { afterAll } from 'vitest';

/** Returns the flags for a name server on loopback that knows no name, so no look-up leaves. */
export async function useNameServer(): Promise<string[]> {
  const socket = createSocket('udp4').on('message', (query, { port, address }) => {
    // The question comes back, marked as an answer with the code NXDOMAIN.
    query.writeUInt16BE(0x8183, 2);
    socket.send(query, port, address);
  });
  await once(socket.bind(0, '127.0.0.1'), 'listening');
  afterAll(() => void socket.close());
  return ['--dns-servers', `127.0.0.1:${socket.address().port}`];
}
