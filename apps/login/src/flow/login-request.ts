import { randomUUID } from 'node:crypto';
import { issuerOf } from '#domain';
import { ACTION } from '#federation';
import {
  ANY_TENANT,
  LOGIN_ENDPOINT_PATH,
  stricterOf,
  wfreshOf,
  type SignInRequirements,
  type SignInTransaction,
} from '#sign-in';

/** What login keeps of the STS's transaction while the user goes through its steps. */
export interface LoginRequest extends Omit<
  SignInTransaction,
  'request' | 'demanded' | 'question' | 'branding'
> {
  /** The STS's ticket, which login's token must repeat. A sign-in to login's own pages has none. */
  readonly ticket?: string;
  /** The path at which the browser came to login. It shows whatever step is next by then. */
  readonly entryPath: string;
  /** What the application and the tenant's policies require together. */
  readonly requirements: SignInRequirements;
  /** The first page offers to reset a forgotten password. */
  readonly offersReset?: boolean;
}

function entryPathOf(ticket: string, { tenantId, request }: SignInTransaction): string {
  const wtrealm = issuerOf(tenantId ?? ANY_TENANT);
  const query = new URLSearchParams({ wa: ACTION.signIn, wtrealm, wctx: ticket });
  const wfresh = wfreshOf(request);
  if (wfresh !== undefined) query.set('wfresh', String(wfresh));
  return `${LOGIN_ENDPOINT_PATH}?${query.toString()}`;
}

export function loginRequestOf(ticket: string, transaction: SignInTransaction): LoginRequest {
  const { id, restartUrl, tenantId, refusedGeneration, applicationName, organisationName } =
    transaction;
  return {
    id,
    restartUrl,
    tenantId,
    refusedGeneration,
    applicationName,
    organisationName,
    ticket,
    entryPath: entryPathOf(ticket, transaction),
    requirements: stricterOf(transaction.request, transaction.demanded),
  };
}

/** Where a user goes who came from no application. */
export const ACCOUNT_HOME_PATH = '/login/account';

/** A sign-in to one of login's own pages, which ends by opening that page again. */
export function ownLoginRequest(path: string, requirements: SignInRequirements = {}): LoginRequest {
  const applicationName = 'your account';
  return { id: randomUUID(), restartUrl: path, entryPath: path, applicationName, requirements };
}

/**
 * For a page whose first form has `data-entry` set to `entryPath`. The page answers a post, so Back
 * would fail and a reload would send the password again. This makes both open that path instead.
 */
export const FORGET_POST_SCRIPT = `history.replaceState(null, '', document.forms[0].dataset.entry);`;
