import { CommandHandler } from '@nestjs/cqrs';
import {
  decidePutLocation,
  decidePutPolicy,
  decideRemoveLocation,
  decideRemovePolicy,
  decideSecurityDefaults,
  definitionAfter,
  idsNamedBy,
  type ConditionalAccessPolicy,
  type LocationDefinition,
  type NamedLocation,
  type PolicyChanges,
} from '#domain';
import { DirectoryCommand } from '../../core/commits/command.js';
import type { UnitOfWork } from '../../core/commits/unit-of-work.js';
import { changeRules, RulesHandler } from './rules-handler.js';

/** Creates the object if it `isNew`, and otherwise changes the one that has the id. */
interface Put<Changes> {
  readonly id: string;
  readonly isNew: boolean;
  readonly changes: Changes;
}

export class PutPolicy extends DirectoryCommand<Put<PolicyChanges>, ConditionalAccessPolicy> {}

@CommandHandler(PutPolicy)
class PutPolicyHandler extends RulesHandler<PutPolicy> {
  protected async run(
    work: UnitOfWork,
    { id, isNew, changes }: Put<PolicyChanges>,
  ): Promise<ConditionalAccessPolicy> {
    const { tenant, time } = work;
    const held = isNew ? undefined : await tenant.require(id, 'conditionalAccessPolicy');
    const definition = definitionAfter(held, changes);
    const named = await tenant.pickFrom(idsNamedBy(definition), (object) => object);
    await changeRules(work, (rules) =>
      decidePutPolicy({ rules, held, named }, { id, definition, time }),
    );
    return tenant.require(id, 'conditionalAccessPolicy');
  }
}

export class RemovePolicy extends DirectoryCommand<string, void> {}

@CommandHandler(RemovePolicy)
class RemovePolicyHandler extends RulesHandler<RemovePolicy> {
  protected async run(work: UnitOfWork, id: string): Promise<void> {
    const policy = await work.tenant.require(id, 'conditionalAccessPolicy');
    await changeRules(work, () => decideRemovePolicy(policy));
  }
}

type LocationPut = Put<Partial<LocationDefinition>>;

export class PutLocation extends DirectoryCommand<LocationPut, NamedLocation> {}

@CommandHandler(PutLocation)
class PutLocationHandler extends RulesHandler<PutLocation> {
  protected async run(
    work: UnitOfWork,
    { id, isNew, changes }: LocationPut,
  ): Promise<NamedLocation> {
    const { tenant, time } = work;
    const held = isNew ? undefined : await tenant.require(id, 'namedLocation');
    const { displayName = '', isTrusted = false, ipRanges = [] } = { ...held, ...changes };
    const definition = { displayName, isTrusted, ipRanges };
    await changeRules(work, (rules) => decidePutLocation(rules, { id, definition, time }));
    return tenant.require(id, 'namedLocation');
  }
}

export class RemoveLocation extends DirectoryCommand<string, void> {}

@CommandHandler(RemoveLocation)
class RemoveLocationHandler extends RulesHandler<RemoveLocation> {
  protected async run(work: UnitOfWork, id: string): Promise<void> {
    const location = await work.tenant.require(id, 'namedLocation');
    await changeRules(work, (rules) => decideRemoveLocation(rules, location));
  }
}

/** Its input says whether security defaults are on. */
export class SetSecurityDefaults extends DirectoryCommand<boolean, void> {}

@CommandHandler(SetSecurityDefaults)
class SetSecurityDefaultsHandler extends RulesHandler<SetSecurityDefaults> {
  protected async run(work: UnitOfWork, isEnabled: boolean): Promise<void> {
    const organization = await work.tenant.require(work.tenantId, 'organization');
    await changeRules(work, (rules) => decideSecurityDefaults(rules, organization, isEnabled));
  }
}

export const CONDITIONAL_ACCESS_HANDLERS = [
  PutPolicyHandler,
  RemovePolicyHandler,
  PutLocationHandler,
  RemoveLocationHandler,
  SetSecurityDefaultsHandler,
];
