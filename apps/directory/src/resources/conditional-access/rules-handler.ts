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

/** A command that changes a tenant's conditional access. */
export abstract class RulesHandler<
  C extends DirectoryCommand<unknown, unknown>,
> extends QueuedHandler<C> {
  /** The rules are found by a query, which sees only what is committed. */
  protected override readonly traits = { alone: true };

  /** Records what `decide` returns, unless that would newly lock out the user who asks for it. */
  protected async change(
    work: UnitOfWork,
    decide: (rules: AccessRules) => NewEvent[],
  ): Promise<void> {
    const before = await accessRulesOf(work.store, work.tenantId);
    const events = decide(before);
    await work.record(events);
    const author = await authorOf(work);
    if (!author || locksOut(before, author)) return;
    const ids = new Set([
      work.tenantId,
      ...[...before.policies, ...before.locations].map(({ id }) => id),
      ...events.map(({ subject }) => subject),
    ]);
    if (!locksOut(accessRulesAmong(await work.tenant.objects([...ids])), author)) return;
    const from = author.attempt.ipAddress ? ` from ${author.attempt.ipAddress}` : '';
    throw invalid(
      `This change would block your own sign-in${from}, so nothing was changed. Exclude yourself, or try the policy in report-only first.`,
    );
  }
}
