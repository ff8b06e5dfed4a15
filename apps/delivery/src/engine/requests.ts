import { ON_DEMAND_MS } from '#delivery';
import type { FeedRequest, Work } from '#storage';
import type { Draft } from './draft.js';
import { recovered, resumed } from './health.js';
import type { HeldFeed } from './held-feed.js';
import { CYCLE } from './kind.js';

const LINKS_AT_ONCE = 1_000;

async function forgetLinks({ links }: HeldFeed): Promise<void> {
  for (;;) {
    const keys = (await links.page('', LINKS_AT_ONCE)).map(({ key }) => key);
    if (keys.length === 0) return;
    await links.write([], keys);
  }
}

async function apply(held: HeldFeed, draft: Draft, { command, at }: FeedRequest): Promise<void> {
  const now = held.parts.clock.now();
  if (command.type === 'cycle') {
    const scans = [{ name: CYCLE, input: command.input }];
    return held.backlog.add(draft, { scans }, { origin: 'cycle', since: now }, now);
  }
  if (command.type === 'send') return;
  draft.state = { ...resumed(draft.state, now), notBefore: undefined };
  if (command.type === 'restart') {
    const startsAs = draft.state.startsAs ?? 'restart';
    draft.state = { ...recovered(draft.state), hold: undefined, startsAs };
  } else if (command.approve && draft.state.hold && draft.state.hold.since <= at) {
    // An approval answers the hold that its giver saw, and covers no change made after it.
    draft.update({ hold: undefined, approvedAt: at });
  }
}

/** Does what the directory has asked of a feed. Objects to send on demand go into `demanded`. */
export async function answerRequests(held: HeldFeed, demanded: Map<string, Work>): Promise<void> {
  const { ledger, parts } = held;
  const isLive = ({ at }: FeedRequest): boolean => parts.clock.now() - at < ON_DEMAND_MS;
  const toAnswer = await ledger.exclusively(async () => {
    const waiting = await parts.store.requests(held);
    for (const request of waiting.filter(isLive)) {
      if (request.command.type === 'send') demanded.set(request.id, request.command.work);
    }
    return waiting.filter(({ id }) => !demanded.has(id));
  });
  for (const request of toAnswer) {
    const { id, command } = request;
    if (command.type === 'restart' && command.forgetLinks) await forgetLinks(held);
    await ledger.update((draft) => {
      draft.removedRequests.push(id);
      return apply(held, draft, request);
    });
  }
}
