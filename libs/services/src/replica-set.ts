import { setTimeout as sleep } from 'node:timers/promises';
import type { Document } from 'mongodb';

export const REPLICA_SET = 'rs0';

const ALREADY_INITIALIZED = 23;
const TIMEOUT_MS = 120_000;

async function adminCommand(host: string, command: Document): Promise<Document> {
  const { MongoClient } = await import('mongodb');
  const client = new MongoClient(`mongodb://${host}`, {
    directConnection: true,
    serverSelectionTimeoutMS: 5_000,
  });
  try {
    return await client.db('admin').command(command);
  } finally {
    await client.close();
  }
}

/** Tries until there is a result; members refuse most commands while they start or vote. */
async function eventually<T>(goal: string, attempt: () => Promise<T | undefined>): Promise<T> {
  const deadline = Date.now() + TIMEOUT_MS;
  let cause: unknown;
  for (; Date.now() < deadline; await sleep(100)) {
    try {
      const result = await attempt();
      if (result !== undefined) return result;
    } catch (error) {
      cause = error;
    }
  }
  throw new Error(`MongoDB did not ${goal} in time.`, { cause });
}

export async function initiate(hosts: readonly string[]): Promise<void> {
  const replSetInitiate = {
    _id: REPLICA_SET,
    members: hosts.map((host, _id) => ({ _id, host })),
    settings: { electionTimeoutMillis: 2_000, heartbeatIntervalMillis: 500 },
  };
  await eventually('form a replica set', () =>
    adminCommand(String(hosts[0]), { replSetInitiate }).catch((error: { code?: number }) => {
      if (error.code === ALREADY_INITIALIZED) return {};
      throw error as Error;
    }),
  );
}

/** Waits until one of the hosts takes writes and the others follow it, and returns that one. */
export function electedPrimary(hosts: readonly string[]): Promise<string> {
  return eventually('elect a primary', async () => {
    const states = await Promise.all(hosts.map((host) => adminCommand(host, { hello: 1 })));
    if (!states.every((state) => state.isWritablePrimary || state.secondary)) return undefined;
    return hosts.find((_, member) => states[member]?.isWritablePrimary);
  });
}

export async function stepDown(hosts: readonly string[]): Promise<void> {
  const command = { replSetStepDown: 5, secondaryCatchUpPeriodSecs: 2 };
  await eventually('step down', async () => adminCommand(await electedPrimary(hosts), command));
  await electedPrimary(hosts);
}
