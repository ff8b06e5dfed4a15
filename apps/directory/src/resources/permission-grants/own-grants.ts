import { CommandHandler } from '@nestjs/cqrs';
import { grantRemoved, MOST_GRANTS_A_USER } from '#domain';
import { DirectoryCommand, QueuedHandler } from '../../core/commits/command.js';
import type { UnitOfWork } from '../../core/commits/unit-of-work.js';
import type { StateReader } from '../../core/state/state-reader.js';
import { requireCurrentStamp } from '../credentials/session-stamp.js';

interface Grantor {
  readonly userId: string;
  /** The user's session stamp, as login knows it. */
  readonly sessionStamp: unknown;
}

/** The grants that hold for this user alone. It refuses a user whose sessions have been ended. */
export async function ownGrantIds(
  state: StateReader,
  { userId, sessionStamp }: Grantor,
): Promise<string[]> {
  const user = await state.find(userId, 'user');
  requireCurrentStamp(user, sessionStamp);
  const links = await state.links({ relation: 'consent', from: userId, limit: MOST_GRANTS_A_USER });
  return links.map(({ to }) => to);
}

interface Withdrawal extends Grantor {
  readonly clientId: string;
}

/** Removes a user's own grants to one client, on every resource, and returns their number. */
export class WithdrawConsent extends DirectoryCommand<Withdrawal, number> {}

@CommandHandler(WithdrawConsent)
export class WithdrawConsentHandler extends QueuedHandler<WithdrawConsent> {
  protected async run(work: UnitOfWork, input: Withdrawal): Promise<number> {
    const ids = await ownGrantIds(work.tenant, input);
    const own = await work.tenant.findAll(ids, 'oauth2PermissionGrant');
    const grants = own.filter(({ clientId }) => clientId === input.clientId);
    await work.record(grants.map(grantRemoved));
    return grants.length;
  }
}
