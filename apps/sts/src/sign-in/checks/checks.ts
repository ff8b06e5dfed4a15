import {
  findApplication,
  findApplicationAtHome,
  findApplicationInUsersTenant,
} from './application.js';
import type { Check, SharedCheck } from './check.js';
import { findChannel, findVerdict } from './policies.js';
import { findConsents, findResources } from './resources.js';
import { checkAddressBeforeSignIn, checkAddressForAcceptedUser } from './return-address.js';
import { refuseUnsignedProtocols } from './signed-requests.js';
import { findTenant, requireFreshSystemLog, requireKnownTenant } from './tenant.js';
import { findAnswers, findEntitlements, findSession } from './user.js';

/** These find what the user and the application hold. Every user's token goes through them. */
export const ACCESS_CHECKS: readonly SharedCheck[] = [
  findResources,
  findEntitlements,
  findConsents,
  findVerdict,
];

/**
 * Every protocol's sign-in runs these in order, and runs them again when it comes back from login.
 * What they find is then handed to `decide`.
 */
export const CHECKS: readonly Check[] = [
  findTenant,
  requireFreshSystemLog,
  requireKnownTenant,
  findApplication,
  findApplicationAtHome,
  checkAddressBeforeSignIn,
  findSession,
  findApplicationInUsersTenant,
  refuseUnsignedProtocols,
  checkAddressForAcceptedUser,
  findChannel,
  ...ACCESS_CHECKS,
  findAnswers,
];
