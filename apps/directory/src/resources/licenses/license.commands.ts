import { CommandHandler } from '@nestjs/cqrs';
import {
  decideAssignLicenses,
  decideCancelSku,
  decideSubscribe,
  skuObjectId,
  type AssignedLicense,
  type LicenseState,
  type SubscribedSku,
  type Subscription,
  type User,
} from '#domain';
import { DirectoryCommand, QueuedHandler } from '../../core/commits/command.js';
import { UnitOfWork } from '../../core/commits/unit-of-work.js';
import type { StateReader } from '../../core/state/state-reader.js';

export async function licenseState(
  state: StateReader,
  user: User,
  also: readonly AssignedLicense[] = [],
): Promise<LicenseState> {
  const ids = [...(user.assignedLicenses ?? []), ...also].map(({ skuId }) =>
    skuObjectId(state.log, skuId),
  );
  return { user, skus: await state.findAll(ids, 'subscribedSku') };
}

interface LicenseInput {
  readonly id: string;
  readonly add: readonly AssignedLicense[];
  readonly remove: readonly string[];
}

export class AssignLicenses extends DirectoryCommand<LicenseInput, User> {}

@CommandHandler(AssignLicenses)
export class AssignLicensesHandler extends QueuedHandler<AssignLicenses> {
  protected async run(work: UnitOfWork, input: LicenseInput): Promise<User> {
    const user = await work.tenant.require(input.id, 'user');
    await work.record(
      decideAssignLicenses(await licenseState(work.tenant, user, input.add), input),
    );
    return work.tenant.require(input.id, 'user');
  }
}

export class SubscribeToSku extends DirectoryCommand<Subscription, SubscribedSku> {}

@CommandHandler(SubscribeToSku)
export class SubscribeToSkuHandler extends QueuedHandler<SubscribeToSku> {
  protected async run(work: UnitOfWork, wanted: Subscription): Promise<SubscribedSku> {
    const id = skuObjectId(work.tenantId, wanted.skuId);
    await work.record(
      decideSubscribe(await work.tenant.find(id, 'subscribedSku'), {
        tenantId: work.tenantId,
        wanted,
      }),
    );
    return work.tenant.require(id, 'subscribedSku');
  }
}

export class CancelSku extends DirectoryCommand<string, void> {}

@CommandHandler(CancelSku)
export class CancelSkuHandler extends QueuedHandler<CancelSku> {
  protected async run(work: UnitOfWork, skuId: string): Promise<void> {
    await work.record(
      decideCancelSku(
        await work.tenant.require(skuObjectId(work.tenantId, skuId), 'subscribedSku'),
      ),
    );
  }
}
