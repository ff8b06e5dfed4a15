import type { NewEvent } from '../events/event.js';
import type { User } from '../model/people.js';
import { invalid, type Refusal } from './refusal.js';
import type { DomainStatus } from './users.js';

/** A provider names a user by the immutable id, and login checks a managed user's password. */
export function canSignIn(user: User, domain: DomainStatus): boolean {
  if (!user.accountEnabled || domain === 'unverified') return false;
  return Boolean(domain === 'federated' ? user.onPremisesImmutableId : user.sealedPasswordHash);
}

/**
 * Whom an event could stop from signing in as an administrator: its `subject`, which is a user or
 * the members of a group or role, or `anyone` in the tenant.
 */
export function whoMayLoseAccess(event: NewEvent): 'subject' | 'anyone' | 'nobody' {
  switch (event.type) {
    case 'UserDisabled':
    case 'UserBlocked':
    case 'UserDeleted':
    case 'GroupDeleted':
    case 'MemberRemoved':
      return 'subject';
    case 'UserUpdated':
      return 'userPrincipalName' in event.data || 'onPremisesImmutableId' in event.data
        ? 'subject'
        : 'nobody';
    case 'DomainFederated':
    case 'DomainUnfederated':
      return 'anyone';
    default:
      return 'nobody';
  }
}

export function lastAdministratorRemoved(): Refusal {
  return invalid('The last Global Administrator cannot be removed.');
}

export function tenantLockedOut(): Refusal {
  return invalid(
    'This would leave no Global Administrator who can sign in. One must stay enabled, with a password or, in a federated domain, an onPremisesImmutableId.',
  );
}
