import {
  accessRulesAmong,
  domainOf,
  federationOf,
  hasSecondFactor,
  invalid,
  locksOut,
  type AccessRules,
  type Author,
  type NewEvent,
  type ObjectType,
} from '#domain';
import { accessUserOf } from '../../core/callers/access-user.js';
import { QueuedHandler, type DirectoryCommand } from '../../core/commits/command.js';
import type { UnitOfWork } from '../../core/commits/unit-of-work.js';
import { accessRulesOf } from '../../core/state/access-rules.js';
import { domainChain } from '../../core/state/domain-chain.js';

/** Only a signed-in user can be locked out. No policy applies to an application or the operator. */
async function authorOf({ caller, tenant }: UnitOfWork): Promise<Author | undefined> {
  if (!caller.wayIn) return undefined;
  const user = await tenant.require(caller.actor, 'user');
  const federation = federationOf(await domainChain(tenant, domainOf(user.userPrincipalName)));
  const isAskedUpstream = federation?.federatedIdpMfaBehavior === 'enforceMfaByFederatedIdp';
  return {
    attempt: { ...caller.wayIn, user: await accessUserOf(tenant, user) },
    canShowSecondFactor: hasSecondFactor(user) || isAskedUpstream,
  };
}

const RULE_TYPES: readonly ObjectType[] = ['conditionalAccessPolicy', 'namedLocation'];

/** The stored rules, with what this commit has done to them so far. */
async function draftedRules(work: UnitOfWork, stored: AccessRules): Promise<AccessRules> {
  const drafted = work.uncommitted.filter(({ objecttype }) => RULE_TYPES.includes(objecttype));
  const ids = new Set([
    work.tenantId,
    ...[...stored.policies, ...stored.locations].map(({ id }) => id),
    ...drafted.map(({ subject }) => subject),
  ]);
  return accessRulesAmong(await work.tenant.objects([...ids]));
}

/** Records what `decide` returns, unless that would newly lock out the user who asks for it. */
export async function changeRules(
  work: UnitOfWork,
  decide: (rules: AccessRules) => NewEvent[],
): Promise<void> {
  const stored = await accessRulesOf(work.store, work.tenantId);
  const before = await draftedRules(work, stored);
  await work.record(decide(before));
  const author = await authorOf(work);
  if (!author || locksOut(before, author)) return;
  if (!locksOut(await draftedRules(work, stored), author)) return;
  const from = author.attempt.ipAddress ? ` from ${author.attempt.ipAddress}` : '';
  throw invalid(
    `This change would block your own sign-in${from}, so nothing was changed. Exclude yourself, or try the policy in report-only first.`,
  );
}

/** A command that changes a tenant's conditional access. */
export abstract class RulesHandler<
  C extends DirectoryCommand<unknown, unknown>,
> extends QueuedHandler<C> {
  /** Each change is checked against all of the rules, so it is not drafted beside others. */
  protected override readonly traits = { alone: true };
}
