import { Inject } from '@nestjs/common';
import { Query, QueryBus, QueryHandler } from '@nestjs/cqrs';
import { metadataUrlOf, realmOf, type ServicePrincipal } from '#domain';
import { hasRealms, isoTime } from '#lag';
import { SETTINGS, type Settings } from '#platform';
import type { ProvisioningResponse } from '#schema';
import { DirectoryStore, SyncStore } from '#storage';
import { applicationOf } from '../../core/state/application-of.js';
import { StateReader } from '../../core/state/state-reader.js';
import { PendingEvents, type PendingEvent } from '../../core/sync/pending-events.js';
import { SyncWaiter } from '../../core/sync/sync-waiter.js';

/** A due time is final once SYNC has stored it, which normally takes a few milliseconds. */
const RECEIPT_WAIT_MS = 1_000;

export class ReadProvisioning extends Query<ProvisioningResponse> {
  constructor(
    readonly tenantId: string,
    readonly principal: ServicePrincipal,
  ) {
    super();
  }
}

@QueryHandler(ReadProvisioning)
export class ReadProvisioningHandler {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly directory: DirectoryStore,
    private readonly sync: SyncStore,
    private readonly waiter: SyncWaiter,
    private readonly queries: QueryBus,
  ) {}

  async execute({ tenantId, principal }: ReadProvisioning): Promise<ProvisioningResponse> {
    const application = await applicationOf(
      this.directory,
      new StateReader(this.directory, tenantId),
      principal,
    );
    const home = principal.appOwnerOrganizationId ?? tenantId;
    const pending = [
      ...(await this.pending(tenantId, principal.id)),
      ...(application ? await this.pending(home, application.id) : []),
    ];
    const known = pending.length > 0 ? pending : await this.sync.receipts(tenantId, principal.id);
    const dueAt = known.reduce((latest, each) => Math.max(latest, each.dueAt), 0);
    const sources = { directory: this.directory, sync: this.sync };
    const live =
      pending.length === 0 &&
      (await hasRealms(sources, [principal, ...(application ? [application] : [])]));
    return {
      state: live ? 'live' : 'pending',
      dueAt: dueAt ? isoTime(dueAt) : null,
      realm: realmOf(principal.appId, tenantId),
      metadataUrl: metadataUrlOf(this.settings.stsUrl, tenantId),
    };
  }

  private async pending(log: string, objectId: string): Promise<PendingEvent[]> {
    const read = (): Promise<PendingEvent[]> =>
      this.queries.execute(new PendingEvents(log, { objectId, limit: 1000 }));
    const pending = await read();
    const last = pending.at(-1);
    if (!last || last.receivedAt !== undefined) return pending;
    const isReceived = async (): Promise<boolean> =>
      ((await this.sync.checkpoint(log))?.received ?? 0) >= last.event.position;
    return (await this.waiter.until(log, RECEIPT_WAIT_MS, isReceived)) ? read() : pending;
  }
}
