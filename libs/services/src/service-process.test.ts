import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { createServer, type AddressInfo, type Server, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { ServiceProcess, type ServiceCommand } from './service-process.js';

let folder: string;
let listener: Server;
/** The server lives for as long as this connection is open, and no longer. */
let lifeline: Socket | undefined;
let command: ServiceCommand;

beforeEach(async () => {
  folder = await mkdtemp(path.join(tmpdir(), 'tenantry-service-'));
  lifeline = undefined;
  listener = createServer((socket) => (lifeline = socket.resume())).listen(0, '127.0.0.1');
  await once(listener, 'listening');
  const { port } = listener.address() as AddressInfo;
  const server = `require('node:net').connect(${port}, '127.0.0.1', () => console.log('ready')).resume()`;
  command = {
    name: 'A server behind a launch script',
    program: '/bin/sh',
    args: ['-c', '"$0" -e "$1" & wait', process.execPath, server],
    logFile: path.join(folder, 'server.log'),
    readyText: 'ready',
  };
});

afterEach(async () => {
  lifeline?.destroy();
  listener.close();
  await rm(folder, { recursive: true, force: true });
});

const serverLives = (lives: boolean) =>
  vi.waitFor(() => expect(lifeline?.closed).toBe(!lives), 10_000);

test('killing a launch script ends its server', async () => {
  const service = new ServiceProcess(command);
  await service.start();
  await serverLives(true);

  await service.kill();

  await serverLives(false);
});

test('a server behind a launch script ends when its owner is killed', async () => {
  const program = `import { ServiceProcess } from '#services';
    await new ServiceProcess(${JSON.stringify(command)}).start();
    console.log('started');`;
  const owner = spawn(process.execPath, ['--input-type=module', '-e', program]);
  try {
    await once(owner.stdout, 'data');
    await serverLives(true);
  } finally {
    owner.kill('SIGKILL');
  }

  await serverLives(false);
});
