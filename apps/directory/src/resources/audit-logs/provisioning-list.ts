import { Query, QueryHandler } from '@nestjs/cqrs';
import { FEEDS } from '#domain';
import type { ProvisioningLogResponse } from '#schema';
import { DeliveryStore, DirectoryStore, type AttemptRange } from '#storage';
import { StateReader } from '../../core/state/state-reader.js';
import { provisioningEntry } from './provisioning.view.js';

/** Reads the attempts of a tenant's provisioning jobs, newest first. */
export class ListProvisioning extends Query<ProvisioningLogResponse[]> {
  constructor(
    readonly tenantId: string,
    readonly range: AttemptRange,
  ) {
    super();
  }
}

@QueryHandler(ListProvisioning)
export class ListProvisioningHandler {
  constructor(
    private readonly delivery: DeliveryStore,
    private readonly directory: DirectoryStore,
  ) {}

  async execute({ tenantId, range }: ListProvisioning): Promise<ProvisioningLogResponse[]> {
    const { kind } = FEEDS.synchronizationJob;
    const attempts = await this.delivery.attempts(tenantId, { ...range, kind });
    const ids = attempts.flatMap(({ objectId, servicePrincipalId }) =>
      [objectId, servicePrincipalId ?? []].flat(),
    );
    const names = new Map(
      await new StateReader(this.directory, tenantId).pickFrom(
        [...new Set(ids)],
        (object) => [object.id, ('displayName' in object && object.displayName) || null] as const,
      ),
    );
    return attempts.map((attempt) => provisioningEntry(attempt, names));
  }
}
