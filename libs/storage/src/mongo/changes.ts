import { setTimeout as sleep } from 'node:timers/promises';
import type { ChangeStream, ChangeStreamDocument, Collection, Document } from 'mongodb';

const REOPEN_MS = 1_000;
/** The server answers at once when there is a change, so this only spares an idle stream's calls. */
const LONGEST_WAIT_MS = 3_000;

/**
 * Follows a collection's change stream until the returned function is called. Changes are missed
 * while the stream is broken, so whoever listens must also poll, and learns of an outage that way.
 */
export function watchChanges<Schema extends Document>(
  collection: Collection<Schema>,
  match: Document,
  listener: (change: ChangeStreamDocument<Schema>) => void,
): () => void {
  let stream: ChangeStream<Schema> | undefined;
  let stopped = false;
  const close = (): Promise<void> | undefined => stream?.close().catch(() => undefined);
  const follow = async (): Promise<void> => {
    stream = collection.watch([{ $match: match }], { maxAwaitTimeMS: LONGEST_WAIT_MS });
    for await (const change of stream) listener(change);
  };
  void (async (): Promise<void> => {
    while (!stopped) {
      await follow().catch(close);
      await sleep(REOPEN_MS, undefined, { ref: false });
    }
  })();
  return () => {
    stopped = true;
    void close();
  };
}
