import { event, type NewEvent } from '../events/event.js';
import { hasSecondFactor } from '../model/authentication-methods.js';
import { mailAddressesOf } from '../model/mail-addresses.js';
import type { User } from '../model/people.js';
import type { Organization } from '../model/tenancy.js';
import { updated } from './differences.js';
import { forbidden } from './refusal.js';
import { decideUpdateUser } from './users.js';

export function decidePasswordResetPolicy(
  organization: Organization,
  isAllowed: boolean,
): NewEvent[] {
  return isAllowed
    ? updated('PasswordResetEnabled', organization, { passwordResetEnabled: true })
    : updated('PasswordResetDisabled', organization, { passwordResetEnabled: null });
}

export interface ResetFacts {
  readonly organization: Pick<Organization, 'passwordResetEnabled'> | undefined;
  readonly user: User;
  readonly isFederated: boolean;
  readonly hasDirectoryRole: boolean;
}

/**
 * Whether a link by mail may reset the user's password. Writing an address demands all of the user's
 * privileges, but only those of that moment, and DirSync copies whatever its source says. So a
 * mailbox alone is never enough for an administrator or a synced user.
 */
export function mayResetByMail(facts: ResetFacts): boolean {
  const { organization, user, isFederated, hasDirectoryRole } = facts;
  if (!organization?.passwordResetEnabled || isFederated) return false;
  if (!user.accountEnabled || !user.sealedPasswordHash) return false;
  if (mailAddressesOf(user).length === 0) return false;
  return hasSecondFactor(user) || !(hasDirectoryRole || user.onPremisesSyncEnabled);
}

/** What login saw of the user when it judged that they had proved enough. */
export interface ResetBasis {
  readonly addresses: readonly string[];
  readonly knownIds: readonly string[];
}

export interface PasswordReset extends ResetBasis {
  readonly sessionStamp: unknown;
  readonly sealedPasswordHash: string;
}

function isSameSet(one: readonly string[], other: readonly string[]): boolean {
  return one.length === other.length && one.every((each) => other.includes(each));
}

/** Login reads projections, which lag, so everything is judged again. The new stamp spends the link. */
export function decideResetPassword(
  facts: ResetFacts,
  { sessionStamp, addresses, knownIds, sealedPasswordHash }: PasswordReset,
  time: string,
): NewEvent[] {
  const { user } = facts;
  const isAsSeen =
    user.sessionStamp === sessionStamp &&
    isSameSet(mailAddressesOf(user), addresses) &&
    isSameSet(user.authenticationMethods?.map(({ id }) => id) ?? [], knownIds);
  if (!isAsSeen || !mayResetByMail(facts)) throw forbidden();
  const properties = { forceChangePasswordNextSignIn: null };
  return [
    ...decideUpdateUser({ user, domain: 'managed' }, { properties, sealedPasswordHash, time }),
    event('PasswordResetByMail', user),
  ];
}
