import { CommandHandler } from '@nestjs/cqrs';
import { decideCreateJob, decideJob, decideTarget } from '#domain';
import type { JobAction, NewJob, SynchronizationJob } from '#domain';
import type { TargetChange } from '#domain';
import { DirectoryCommand, QueuedHandler } from '../../core/commits/command.js';
import type { UnitOfWork } from '../../core/commits/unit-of-work.js';
import { targetOf } from '../../core/state/synchronization-of.js';

type TargetInput = Pick<TargetChange, 'given' | 'seal'> & { readonly principalId: string };

export class SetTarget extends DirectoryCommand<TargetInput, void> {}

@CommandHandler(SetTarget)
class SetTargetHandler extends QueuedHandler<SetTarget> {
  protected async run(work: UnitOfWork, { principalId, ...change }: TargetInput): Promise<void> {
    const principal = await work.tenant.require(principalId, 'servicePrincipal');
    const current = await targetOf(work.tenant, principalId);
    await work.record(decideTarget({ ...change, principal, current, newId: work.newId() }));
  }
}

type JobInput = Pick<NewJob, 'dialect' | 'removalLimit'> & { readonly principalId: string };

export class CreateJob extends DirectoryCommand<JobInput, SynchronizationJob> {}

@CommandHandler(CreateJob)
class CreateJobHandler extends QueuedHandler<CreateJob> {
  protected override readonly traits = { alone: true } as const;

  protected async run(work: UnitOfWork, input: JobInput): Promise<SynchronizationJob> {
    const { principalId, ...options } = input;
    const principal = await work.tenant.require(principalId, 'servicePrincipal');
    const jobsInTenant = await work.store.count(work.tenantId, { types: ['synchronizationJob'] });
    const id = work.newId();
    await work.record(decideCreateJob({ ...options, id, principal, jobsInTenant }));
    return work.tenant.require(id, 'synchronizationJob');
  }
}

interface JobChange {
  readonly id: string;
  readonly action: JobAction;
}

export class ChangeJob extends DirectoryCommand<JobChange, void> {}

@CommandHandler(ChangeJob)
class ChangeJobHandler extends QueuedHandler<ChangeJob> {
  protected async run(work: UnitOfWork, { id, action }: JobChange): Promise<void> {
    const job = await work.tenant.require(id, 'synchronizationJob');
    await work.record(decideJob(job, action, work.time));
  }
}

export const SYNCHRONIZATION_HANDLERS = [SetTargetHandler, CreateJobHandler, ChangeJobHandler];
