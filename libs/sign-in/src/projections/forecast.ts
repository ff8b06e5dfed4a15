import { evolveObject, uniqueNamesOf, type DirectoryObject } from '#domain';
import { rowKey } from '#projections';
import type { Checkpoint, ProjectionStore } from '#storage';
import { LogView } from './log-view.js';
import type { RowCache } from './row-cache.js';

/** Anyone can ask for an unknown realm, so only the front of a long inbox is looked at. */
const MOST_ENTRIES = 1_000;
const FORECAST_TYPES: readonly string[] = [
  'servicePrincipal',
  'application',
  'oauth2PermissionGrant',
];

export type Upcoming = ReadonlyMap<string, DirectoryObject | undefined>;

/** The objects that have events in the inbox, as they will be after them. */
export async function upcomingObjects(view: LogView, store: ProjectionStore): Promise<Upcoming> {
  const entries = await store.inbox(view.id, { limit: MOST_ENTRIES });
  const events = entries
    .map(({ event }) => event)
    .filter(({ objecttype }) => FORECAST_TYPES.includes(objecttype));
  const keys = [...new Set(events.map(({ subject }) => rowKey.object(subject)))];
  // Of large objects only the first few are read, and nothing is promised of the others.
  const { rows } = await store.rowPortion(view.id, view.checkpoint.generation, keys);
  const upcoming = new Map<string, DirectoryObject | undefined>(
    rows.map(({ owner, value }) => [owner, value as DirectoryObject]),
  );
  for (const event of events) {
    try {
      upcoming.set(event.subject, evolveObject(upcoming.get(event.subject), event));
    } catch {
      // Its subject was not read or is purged by now, or SYNC can't apply it either.
      upcoming.set(event.subject, undefined);
    }
  }
  return upcoming;
}

/** A log as it will be once its inbox is applied. It explains a refusal, and never grants. */
export class ForecastView extends LogView {
  constructor(
    checkpoint: Checkpoint,
    store: ProjectionStore,
    cache: RowCache,
    private readonly upcoming: Upcoming,
  ) {
    super(checkpoint, store, cache);
  }

  override async object(id: string): Promise<DirectoryObject | undefined> {
    return this.upcoming.has(id) ? this.upcoming.get(id) : super.object(id);
  }

  override async named(name: string): Promise<DirectoryObject | undefined> {
    for (const object of this.upcoming.values()) {
      if (uniqueNamesOf(object).includes(name)) return object;
    }
    const current = await super.named(name);
    return current && this.upcoming.has(current.id) ? undefined : current;
  }
}
