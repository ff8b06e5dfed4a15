import type { MongoClient } from 'mongodb';
import { PATIENCE_MS } from './deadline.js';
import { MongoServer } from './server.js';

/** An unescaped character in a password would pass part of it off as a host, to show in errors. */
const CLEAN_URL = /^mongodb(\+srv)?:\/\/([^@/?#]*@)?[^@]*$/;

async function clientFor(url: string, appName: string): Promise<MongoClient> {
  const { MongoClient } = await import('mongodb');
  const invalid = new Error(
    'The MongoDB URL is not valid. It has the form mongodb://user:password@host:port/?options, ' +
      'with any of : / ? # [ ] @ % in the user, password or options percent-encoded.',
  );
  if (!CLEAN_URL.test(url)) throw invalid;
  try {
    return new MongoClient(url, {
      appName,
      readPreference: 'primary',
      readConcern: { level: 'majority' },
      writeConcern: { w: 'majority' },
      retryReads: true,
      retryWrites: true,
      ignoreUndefined: true,
      // Just inside our own limit, so that the error says what the driver saw.
      serverSelectionTimeoutMS: PATIENCE_MS - 500,
      connectTimeoutMS: PATIENCE_MS,
      waitQueueTimeoutMS: PATIENCE_MS,
      heartbeatFrequencyMS: 2_000,
    });
  } catch {
    // The driver's message may quote the URL.
    throw invalid;
  }
}

export async function connect(url: string, namespace: string): Promise<MongoServer> {
  const appName = `tenantry/${namespace}`;
  const server = new MongoServer(await clientFor(url, appName), appName);
  try {
    const hello = await server.call(async () => {
      await server.client.connect();
      return server.client.db('admin').command({ hello: 1 });
    });
    if (hello.setName) return server;
    throw new Error(
      'MongoDB must be a replica set, because appends are transactions. One member is enough: ' +
        'start mongod with --replSet rs0, then run rs.initiate().',
    );
  } catch (error) {
    await server.close();
    throw error;
  }
}
