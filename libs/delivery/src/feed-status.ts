import { setImmediate as nextTurn } from 'node:timers/promises';
import { feedFactsOf, type DirectoryObject } from '#domain';
import type { FeedStatusResponse } from '#schema';
import type { DeliveryStore, DirectoryStore, FeedKey, FeedState, LogHead } from '#storage';
import { creationOf } from './feed-creation.js';

export interface DeliverySources {
  readonly directory: DirectoryStore;
  readonly delivery: DeliveryStore;
}

export interface Pending {
  readonly count: number;
  readonly oldestAt: number | undefined;
}

/** A feed is lagging when something has waited for this long and nothing has failed. */
const LAGGING_MS = 60_000;
const FEEDS_AT_ONCE = 100;
const NOTHING: Pending = { count: 0, oldestAt: undefined };

const iso = (time: number | undefined): string | null =>
  time === undefined ? null : new Date(time).toISOString();

/** The events that no worker has looked at. A feed that none has taken up has all since its own. */
export async function unreadBy(
  { directory }: DeliverySources,
  key: FeedKey,
  head: LogHead,
  state: FeedState | undefined,
): Promise<Pending> {
  const after =
    state?.epoch === head.epoch
      ? state.position
      : ((await creationOf(directory, key))?.position ?? head.position) - 1;
  if (after >= head.position) return NOTHING;
  const { oldestAt } = await directory.backlog(key.tenantId, after, 0);
  return { count: head.position - after, oldestAt };
}

function stateOf(
  state: FeedState | undefined,
  paused: boolean,
  waitedMs: number | undefined,
): FeedStatusResponse['state'] {
  if (paused) return 'paused';
  if (state?.hold) return 'held';
  if (state?.quarantine) return 'quarantine';
  if (waitedMs === undefined) return 'current';
  if (state?.lastError) return 'retrying';
  return waitedMs < LAGGING_MS ? 'delivering' : 'lagging';
}

async function measure(
  sources: DeliverySources,
  key: FeedKey,
  found: { feed: DirectoryObject; head: LogHead; state: FeedState | undefined },
  now: number,
): Promise<FeedStatusResponse> {
  const { feed, head, state } = found;
  const { kind, name, paused, servicePrincipalId = null } = feedFactsOf(feed);
  const hasBegun = state !== undefined && !state.startsAs;
  const parts = [
    paused && !hasBegun ? NOTHING : await unreadBy(sources, key, head, state),
    state?.pending
      ? { count: state.pending, oldestAt: await sources.delivery.oldestPending(key) }
      : NOTHING,
    ...(state?.scans ?? []).map(({ since }) => ({ count: 1, oldestAt: since })),
    // A start that is due counts, so that a feed is never current before its first cycle.
    state?.startsAs && !paused ? { count: 1, oldestAt: undefined } : NOTHING,
  ];
  const pending = parts.reduce((sum, { count }) => sum + count, 0);
  const waitedMs = now - Math.min(now, ...parts.flatMap(({ oldestAt }) => oldestAt ?? []));
  const waits = [state?.notBefore, state?.quarantine?.retryAt, state?.outage?.retryAt];
  const nextTryAt = Math.max(...waits.map((time) => time ?? 0));
  return {
    id: key.feedId,
    tenantId: key.tenantId,
    kind,
    name,
    servicePrincipalId,
    state: stateOf(state, paused, pending > 0 ? waitedMs : undefined),
    pending,
    oldestPendingSeconds: waitedMs / 1000,
    lastError: state?.lastError?.message ?? null,
    lastErrorAt: iso(state?.lastError?.at),
    lastSuccessAt: iso(state?.lastSuccessAt),
    nextTryAt: iso(nextTryAt > now ? nextTryAt : undefined),
    holdReason: state?.hold?.reason ?? null,
    missedAt: iso(state?.missedAt),
  };
}

/** Returns nothing if the feed is gone. */
export async function measureFeed(
  sources: DeliverySources,
  key: FeedKey,
  now: number,
): Promise<FeedStatusResponse | undefined> {
  const { directory, delivery } = sources;
  // The state is read before the head, so that it never appears to be ahead of its log.
  const state = await delivery.feed(key);
  const head = await directory.head(key.tenantId);
  const [feed] = await directory.objects(key.tenantId, [key.feedId]);
  return head && feed && measure(sources, key, { feed, head, state }, now);
}

/**
 * Measures the feeds of one tenant, or of all. It reads the log's head and what workers have
 * stored, and asks no worker, so a dead one shows as growing lag.
 */
export async function measureFeeds(
  sources: DeliverySources,
  now: number,
  tenantId?: string,
): Promise<FeedStatusResponse[]> {
  const statuses: FeedStatusResponse[] = [];
  const keys = await sources.directory.feeds(tenantId);
  for (let start = 0; start < keys.length; start += FEEDS_AT_ONCE) {
    if (start > 0) await nextTurn();
    const batch = keys.slice(start, start + FEEDS_AT_ONCE);
    const measured = await Promise.all(batch.map((key) => measureFeed(sources, key, now)));
    statuses.push(...measured.flatMap((status) => status ?? []));
  }
  return statuses;
}
