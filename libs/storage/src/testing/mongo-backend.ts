import { randomUUID } from 'node:crypto';
import { MongoClient } from 'mongodb';
import { openMongoStores } from '../index.js';
import type { Backend } from './fixtures.js';

export async function withClient<Result>(
  url: string,
  use: (client: MongoClient) => Promise<Result>,
) {
  const client = new MongoClient(url);
  try {
    return await use(client);
  } finally {
    await client.close();
  }
}

export function mongoBackend(url: string): Backend & { namespace: string } {
  const namespace = `test-${randomUUID()}`;
  return {
    namespace,
    open: (clock) => openMongoStores({ url, namespace, withDirectory: true, clock }),
    remove: () =>
      withClient(url, async (client) => {
        for (const kind of ['log', 'projections', 'expiring', 'keyring']) {
          await client.db(`${namespace}_${kind}`).dropDatabase();
        }
      }),
  };
}
