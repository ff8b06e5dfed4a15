import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { isStartupRefusal, readSettings, startServer, stopSignal } from '#platform';
import { ROLE_MODULES } from '../roles.js';
import type { StartOutcome, StartRequest } from './messages.js';

function tell(outcome: StartOutcome): Promise<unknown> {
  return new Promise((resolve) => process.send?.(outcome, resolve));
}

/** The work of the child process that `ServerProcess` starts. */
export async function serveForTests(): Promise<void> {
  const stopped = Promise.race([once(process, 'disconnect'), stopSignal()]);
  const [{ flags, temporaryDir }] = (await once(process, 'message')) as [StartRequest];
  try {
    // No variable is read, so the machine's own settings cannot lead a test to real data.
    const server = await startServer(readSettings(flags, {}), ROLE_MODULES);
    await tell({ url: server.url });
    await stopped;
    await server.close();
  } catch (error) {
    if (!isStartupRefusal(error)) throw error;
    await tell({ failure: error.message });
  } finally {
    rmSync(temporaryDir, { recursive: true, force: true });
  }
  if (process.connected) process.disconnect();
}
