import { CommandHandler } from '@nestjs/cqrs';
import { decideFirstSignIn, domainOf, uniqueName, type FirstSignIn } from '#domain';
import { DirectoryCommand, QueuedHandler } from '../../core/commits/command.js';
import type { UnitOfWork } from '../../core/commits/unit-of-work.js';
import { domainChain } from '../../core/state/domain-chain.js';

type Input = FirstSignIn & { readonly federationId: string };

/** Creates the user, unless an earlier or a simultaneous sign-in has. */
export class CreateAtFirstSignIn extends DirectoryCommand<Input, void> {}

@CommandHandler(CreateAtFirstSignIn)
export class CreateAtFirstSignInHandler extends QueuedHandler<CreateAtFirstSignIn> {
  protected override readonly traits = { alone: true };

  protected async run(work: UnitOfWork, input: Input): Promise<void> {
    const { root, userPrincipalName: name, onPremisesImmutableId } = input;
    const { tenant, store, tenantId } = work;
    if (await tenant.claimant(uniqueName.immutableId(onPremisesImmutableId))) return;
    const ending = (value: string): Promise<number> =>
      store.count(tenantId, {
        types: ['user'],
        filter: { kind: 'endswith', property: 'userPrincipalName', value },
      });
    // If the name is another's mail address, an application that goes by mail would confuse the two.
    const holders = await store.count(tenantId, {
      types: ['user', 'group', 'contact'],
      filter: { kind: 'eq', property: 'mail', value: name },
    });
    const state = {
      chain: await domainChain(tenant, domainOf(name)),
      users: (await ending(`@${root}`)) + (await ending(`.${root}`)),
      isNameTaken: holders > 0 || (await tenant.claimant(uniqueName.upn(name))) !== undefined,
    };
    await work.record(decideFirstSignIn(state, { ...input, id: work.newId(), time: work.time }));
  }
}
