import type { Readable } from 'node:stream';
import { SYSTEM_LOG, type Clock } from '#domain';
import {
  endAllSessions,
  hasRestoreMark,
  Presence,
  RESTORE_MARK,
  whoIsPresent,
  type Logger,
} from '#platform';
import { allLogs } from '#storage';
import { BackupError } from './format.js';
import type { Contents } from './inspect-backup.js';
import { LogLoader } from './log-loader.js';
import { patiently } from './patience.js';
import { readBackup } from './read-backup.js';
import { restoreDelivery } from './restore-delivery.js';
import type { AllStores } from './stores.js';

export interface RestoreTarget {
  readonly stores: AllStores;
  readonly clock: Clock;
  readonly logger: Logger;
  /** Tenants that are there may be removed. */
  readonly replace: boolean;
}

async function checkTarget({ stores, replace }: RestoreTarget): Promise<void> {
  const present = await whoIsPresent(stores.expiring);
  if (present) throw new BackupError(`The data is in use (${present}). Stop every process first.`);
  if (replace || hasRestoreMark(await stores.keyring.list())) return;
  const heads = await stores.directory.heads({ limit: 2 });
  if (heads.some(({ log }) => log !== SYSTEM_LOG)) {
    throw new BackupError('There are tenants here already. With --replace, they are all removed.');
  }
}

async function empty(stores: AllStores): Promise<void> {
  const { directory, sync } = stores;
  for (const { log, head, checkpoint } of await allLogs(directory, sync)) {
    if (checkpoint && !(await sync.dropLog(checkpoint))) {
      throw new BackupError('SYNC is still at work on this data. Stop it, and restore again.');
    }
    if (head) await directory.append([], [log]);
  }
  // A worker's word that it was current was about other logs.
  for (const { id } of await sync.workers()) await sync.forgetWorker(id);
  await endAllSessions(stores);
}

/** Replaces the stores' data with a backup that has been inspected. Its keys go in last. */
export async function restoreBackup(
  contents: Contents,
  open: () => Readable,
  target: RestoreTarget,
): Promise<void> {
  const { stores } = target;
  await checkTarget(target);
  const presence = new Presence(target, 'restore');
  try {
    await stores.keyring.replace([RESTORE_MARK]);
    await patiently(() => empty(stores));
    const loader = new LogLoader(stores.directory, contents.logs);
    await readBackup(open(), (entry) => ('event' in entry ? loader.add(entry.event) : undefined));
    await loader.finish();
    await patiently(() => restoreDelivery(stores));
    await patiently(() => stores.keyring.noteLog());
    await patiently(() => stores.keyring.replace(contents.header.keys));
  } finally {
    await presence.end();
  }
}
