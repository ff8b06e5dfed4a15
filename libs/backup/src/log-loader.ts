import { randomUUID } from 'node:crypto';
import { blanked, evolve, type Change, type DirectoryEvent, type DirectoryObject } from '#domain';
import { AppendConflictError, type DirectoryStore } from '#storage';
import { lifeOf } from './format.js';
import type { SavedLog } from './inspect-backup.js';
import { patiently } from './patience.js';

const PAGE = 500;

interface Target extends SavedLog {
  readonly newEpoch: string;
}

/** The changes that the events lead to, on top of what the log has stored. */
export async function changesOf(
  store: DirectoryStore,
  log: string,
  events: readonly DirectoryEvent[],
): Promise<Change[]> {
  const stored = await store.objects(log, [...new Set(events.map(({ subject }) => subject))]);
  const objects = new Map<string, DirectoryObject>(stored.map((object) => [object.id, object]));
  const changes: Change[] = [];
  for (const event of events) {
    for (const change of evolve(objects.get(event.subject), event)) {
      if (change.kind === 'put') objects.set(change.object.id, change.object);
      if (change.kind === 'delete') objects.delete(change.id);
      // These events are blanked before they are stored.
      if (change.kind !== 'blankEvents') changes.push(change);
    }
  }
  return changes;
}

/** Appends a backup's events under new epochs, with the state that they lead to. */
export class LogLoader {
  private readonly targets: ReadonlyMap<string, Target>;
  private page: DirectoryEvent[] = [];

  constructor(
    private readonly store: DirectoryStore,
    logs: readonly SavedLog[],
    /** Gives the name that a log is stored under. */
    private readonly nameOf = (log: string): string => log,
  ) {
    this.targets = new Map(
      logs.map((saved) => [lifeOf(saved.log, saved.epoch), { ...saved, newEpoch: randomUUID() }]),
    );
  }

  /** The epoch that a saved log is loaded under. */
  epochOf({ log, epoch }: SavedLog): string {
    return (this.targets.get(lifeOf(log, epoch)) as Target).newEpoch;
  }

  async add(event: DirectoryEvent): Promise<void> {
    const target = this.targets.get(lifeOf(event.tenant, event.epoch));
    if (!target) return;
    if (this.page.length === PAGE || this.page[0]?.tenant !== event.tenant) await this.flush();
    const purged = event.position <= (target.blankedThrough.get(event.subject) ?? 0);
    this.page.push({ ...(purged ? blanked(event) : event), epoch: target.newEpoch });
  }

  async flush(): Promise<void> {
    const events = this.page;
    const [first] = events;
    if (!first) return;
    this.page = [];
    const { epoch, position } = first;
    const log = this.nameOf(first.tenant);
    const expected = position - 1;
    const changes = await patiently(() => changesOf(this.store, log, events));
    try {
      await patiently(() => this.store.append([{ log, epoch, expected, events, changes }]));
    } catch (error) {
      if (!(error instanceof AppendConflictError)) throw error;
      // An attempt that got no answer may have been stored.
      const head = await patiently(() => this.store.head(log));
      if (head?.epoch !== epoch || head.position !== expected + events.length) throw error;
    }
  }

  /** Stores the last page, and each log's flush mark. */
  async finish(): Promise<void> {
    await this.flush();
    for (const { log, newEpoch, flushed } of this.targets.values()) {
      if (flushed)
        await patiently(() => this.store.markFlushed(this.nameOf(log), newEpoch, flushed));
    }
  }
}
