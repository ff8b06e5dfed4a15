import { live } from '#domain';
import { hasRealms, isApplied, type LagSources } from '#lag';
import { giveWay } from '#limiter';
import type { Work } from '#storage';
import type { FeedContext, Plan } from '../engine/kind.js';
import { workFor } from './notices.js';
import { OwnerRights } from './owner-rights.js';

const PREFIX = 'waiting/';
const PAGE = 500;
const MOST_WORK = 2_000;
/** SYNC is asked again after this long, and later for each principal that waits. */
const POLL_MS = 1_000;
const POLL_MS_FOR_EACH = 20;

type Stage = 'live' | 'waiting' | 'gone';

/** The principals that a subscription is waiting for SYNC to apply. Each has a link. */
export class GoingLive {
  constructor(
    private readonly sources: LagSources,
    private readonly context: FeedContext,
  ) {}

  async add(ids: readonly string[]): Promise<void> {
    if (ids.length === 0) return;
    await this.context.links.write(ids.map((id) => ({ key: PREFIX + id, value: true })));
  }

  /** The link of a live principal stays until `take`, because this plan may never be stored. */
  async plan(now: number): Promise<Plan> {
    const work: Work[] = [];
    let waiting = 0;
    for await (const id of this.awaited()) {
      await giveWay(this.context.tenantId);
      const stage = work.length < MOST_WORK ? await this.stageOf(id) : 'waiting';
      if (stage === 'live') work.push(workFor({ changeType: 'live', id }));
      else if (stage === 'gone') await this.context.links.write([], [PREFIX + id]);
      else waiting++;
    }
    return { work, wakeAt: waiting > 0 ? now + POLL_MS + waiting * POLL_MS_FOR_EACH : undefined };
  }

  /** Stops waiting for a principal whose entry is stored, unless it has changed again since. */
  async take(id: string): Promise<Stage> {
    let stage = await this.stageOf(id);
    if (stage !== 'waiting') {
      await this.context.links.write([], [PREFIX + id]);
      // The link that was removed may have been written for a change that came just now.
      stage = await this.stageOf(id);
    }
    if (stage === 'waiting') await this.add([id]);
    return stage;
  }

  private async *awaited(): AsyncIterable<string> {
    for (let after: string | undefined = PREFIX; after;) {
      const keys: string[] = (await this.context.links.page(after, PAGE)).map(({ key }) => key);
      yield* keys.filter((key) => key.startsWith(PREFIX)).map((key) => key.slice(PREFIX.length));
      after = keys[PAGE - 1];
    }
  }

  private async stageOf(id: string): Promise<Stage> {
    const { sources } = this;
    const { tenantId } = this.context;
    const principal = live(
      (await sources.directory.objects(tenantId, [id]))[0],
      'servicePrincipal',
    );
    if (!principal?.accountEnabled) return 'gone';
    if (!(await isApplied(sources, tenantId, id))) return 'waiting';
    const client = await new OwnerRights(sources.directory, tenantId).client(principal.appId);
    if (!client) return 'gone';
    const { application } = client;
    const home = principal.appOwnerOrganizationId ?? tenantId;
    if (application && !(await isApplied(sources, home, application.id))) return 'waiting';
    const objects = application ? [principal, application] : [principal];
    return (await hasRealms(sources, objects)) ? 'live' : 'waiting';
  }
}
